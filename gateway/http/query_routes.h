#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// An answer is whole before its first byte is sent, so a limit can never cut one short.
Response GetQuery(Exchange& exchange);
Response PostQuery(Exchange& exchange);

}  // namespace viewgate
