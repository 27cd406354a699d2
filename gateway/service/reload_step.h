#pragma once

#include <functional>

namespace viewgate {

// Runs one step of a reload, and says whether it succeeded. What it throws goes to the log.
bool TryStep(const std::function<void()>& step);

}  // namespace viewgate
