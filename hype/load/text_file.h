#pragma once

#include <filesystem>
#include <string>

namespace viewgate {

// Reads a file that a person edits, as UTF-8 with LF line ends. It takes UTF-8 and UTF-16, with or
// without a byte-order mark, and any line ends. Throws InputError, naming the place and the cause,
// if the file cannot be read or holds a stray byte.
std::string ReadTextFile(const std::filesystem::path& file);

}  // namespace viewgate
