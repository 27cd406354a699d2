#pragma once

#include <span>

namespace viewgate {

enum class ExitStatus { kDone = 0, kBadInput = 1, kBadUsage = 2 };

// Runs the command that main's arguments name, and reports any error on standard error.
ExitStatus RunCommandLine(std::span<char* const> arguments);

}  // namespace viewgate
