#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace viewgate {

// "1 view", or "2 views".
std::string Counted(size_t count, std::string_view noun);

// Text as one word of a shell command that a message suggests.
std::string ShellWord(std::string_view text);

}  // namespace viewgate
