#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace viewgate {

// Reads an RFC 3339 time, or a date alone for the start of that day in UTC.
std::optional<std::chrono::sys_seconds> ParseExpiry(std::string_view text);

std::string WriteExpiry(std::chrono::sys_seconds time);

}  // namespace viewgate
