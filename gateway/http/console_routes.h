#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// Whether the path's segments name the console or one of its files.
bool IsConsolePath(const std::vector<std::string>& segments);

// The request's path must be one of those.
Response GetConsole(Exchange& exchange);

}  // namespace viewgate
