#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace viewgate {

// Throws InputError if the bytes are damaged, are cut short, or hold more than `greatest_bytes`.
std::string Gunzip(std::string_view bytes, size_t greatest_bytes);

}  // namespace viewgate
