#include "policy/view_file/faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "rewrite/base/spelling.h"

namespace viewgate {
namespace {

constexpr size_t kMostFaults = 100;

}  // namespace

void Faults::Add(Diagnostic fault) {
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
