#include "policy/check/findings.h"

#include <utility>

namespace viewgate {

void CheckFindings::Warn(const DtdPlace& place, std::string message, std::string hint,
                         std::vector<std::string> notes) {
  constexpr size_t kMostWarnings = 1000;
  if (diagnostics.size() == kMostWarnings) {
    ++unlisted;
    return;
  }
  Diagnostic& warning =
      diagnostics.emplace_back(place.Diagnose(std::move(message), std::move(hint)));
  warning.severity = Severity::kWarning;
  warning.notes = std::move(notes);
}

}  // namespace viewgate
