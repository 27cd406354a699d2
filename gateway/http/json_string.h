#pragma once

#include <string>
#include <string_view>

namespace viewgate {

// `text` as a JSON string, quotes included. A stray byte becomes U+FFFD.
std::string JsonString(std::string_view text);

}  // namespace viewgate
