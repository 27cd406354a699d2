#pragma once

#include <string>
#include <vector>

#include "gateway/cli/report.h"

namespace viewgate {

// Prints a view that a command has written. As text, the warnings go to standard error.
void PrintView(ReportFormat format, const std::string& view,
               const std::vector<Diagnostic>& warnings);

}  // namespace viewgate
