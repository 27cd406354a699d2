#pragma once

#include <string>
#include <string_view>

#include "gateway/http/message.h"

namespace viewgate {

enum class Persistence { kKeepAlive, kClose };

std::string_view ReasonPhrase(int status);

// The status line and headers, with the date and the body's length. Throws std::logic_error if a
// header holds a line break.
std::string WriteResponseHead(const Response& response, Persistence persistence);

}  // namespace viewgate
