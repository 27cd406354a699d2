#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace viewgate {

// The candidate that `word` is most likely a slip for, if any is close. Ties go to the first in
// byte order, so the result does not depend on the order of `candidates`.
std::optional<std::string> ClosestSpelling(std::string_view word,
                                           std::span<const std::string> candidates);

}  // namespace viewgate
