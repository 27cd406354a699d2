#pragma once

#include <string>
#include <vector>

#include "policy/dtd/dtd_place.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

// Gathers a check's warnings, and what it had to leave undone.
struct CheckFindings {
  // Past 1,000 warnings it only counts, since finding a line takes a pass over the file.
  void Warn(const DtdPlace& place, std::string message, std::string hint,
            std::vector<std::string> notes = {});

  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> skipped;
  size_t unlisted = 0;  // Warnings.
};

}  // namespace viewgate
