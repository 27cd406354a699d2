#include "policy/view_file/faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "rewrite/base/spelling.h"

namespace viewgate {
namespace {

constexpr size_t kMostFaults = 100;
constexpr ptrdiff_t kMostRepeats = 5;
// Repeats included. Finding the line of each takes a pass over the file.
constexpr size_t kMostMet = 1000;

// It holds the place of a repeat, which is only counted.
bool IsUnlisted(const Diagnostic& fault) { return fault.message.empty(); }

}  // namespace

void Faults::Add(Diagnostic fault) {
  // One slip, such as a missing prefix in a large DTD, must not crowd out the others.
  const auto repeats = std::count_if(faults_.begin(), faults_.end(), [&](const Diagnostic& known) {
    return known.message == fault.message;
  });
  faults_.push_back(repeats < kMostRepeats ? std::move(fault) : Diagnostic());
  const auto unlisted =
      static_cast<size_t>(std::count_if(faults_.begin(), faults_.end(), IsUnlisted));
  if (faults_.size() - unlisted == kMostFaults || faults_.size() == kMostMet) ThrowIfAny();
}

void Faults::Add(const DtdPlace& place, std::string message, std::string hint) {
  Add(place.Diagnose(std::move(message), std::move(hint)));
}

void Faults::ThrowIfAny() {
  if (faults_.empty()) return;
  const size_t met = faults_.size();
  std::erase_if(faults_, IsUnlisted);
  std::stable_sort(faults_.begin(), faults_.end(), [](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(a.file, a.line, a.column) < std::tie(b.file, b.line, b.column);
  });
  if (faults_.size() == kMostFaults || met == kMostMet) {
    const size_t count = met == kMostMet ? met : kMostFaults;
    faults_.push_back({.message = fmt::format("stopping after {} faults", count)});
  }
  throw InputError(std::move(faults_));
}

std::string SuggestOr(std::string_view word, const std::vector<std::string>& candidates,
                      std::string fallback) {
  const std::optional<std::string> closest = ClosestSpelling(word, candidates);
  return closest ? fmt::format("did you mean '{}'?", *closest) : std::move(fallback);
}

}  // namespace viewgate
