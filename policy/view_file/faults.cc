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

}  // namespace

void Faults::Add(Diagnostic fault) {
  // One slip, such as a missing prefix in a large DTD, must not crowd out the others.
  const auto repeats = std::count_if(faults_.begin(), faults_.end(), [&](const Diagnostic& known) {
    return known.message == fault.message;
  });
  if (repeats == kMostRepeats) return;
  faults_.push_back(std::move(fault));
  if (faults_.size() == kMostFaults) ThrowIfAny();
}

void Faults::Add(const DtdPlace& place, std::string message, std::string hint) {
  Add(place.Diagnose(std::move(message), std::move(hint)));
}

void Faults::ThrowIfAny() {
  if (faults_.empty()) return;
  std::stable_sort(faults_.begin(), faults_.end(), [](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(a.file, a.line, a.column) < std::tie(b.file, b.line, b.column);
  });
  if (faults_.size() == kMostFaults) {
    faults_.push_back({.message = fmt::format("stopping after {} faults", kMostFaults)});
  }
  throw InputError(std::move(faults_));
}

std::string SuggestOr(std::string_view word, const std::vector<std::string>& candidates,
                      std::string fallback) {
  const std::optional<std::string> closest = ClosestSpelling(word, candidates);
  return closest ? fmt::format("did you mean '{}'?", *closest) : std::move(fallback);
}

}  // namespace viewgate
