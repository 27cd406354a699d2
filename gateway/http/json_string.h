#pragma once

#include <string>
#include <string_view>

namespace viewgate {

// `text` as a JSON string, quotes included. A stray byte becomes U+FFFD, and whatever a terminal or
// a reader of lines could act on is escaped.
std::string JsonString(std::string_view text);
void AppendJsonString(std::string_view text, std::string& json);

}  // namespace viewgate
