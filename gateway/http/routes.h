#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

enum class Access { kPublic, kCaller };

struct HttpRoute {
  std::string_view method;
  std::string_view path;  // "{view}" stands for any one segment.
  Access access;
  Response (*answer)(Exchange&);
};

// Finds the request's route, and sets the exchange's `view_name` and `served`. Throws Refusal.
const HttpRoute& FindRoute(Exchange& exchange);

}  // namespace viewgate
