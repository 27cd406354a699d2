#pragma once

#include <cstdio>
#include <string>
#include <utility>

#include "rewrite/base/diagnostic.h"

namespace viewgate {

// Both write whole lines to standard error, with control characters made visible, from any thread.

inline void Log(const Diagnostic& diagnostic) { std::fputs(Render(diagnostic).c_str(), stderr); }

inline void LogError(std::string message) { Log({.message = std::move(message)}); }

}  // namespace viewgate
