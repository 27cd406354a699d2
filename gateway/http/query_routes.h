#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// For GET and POST. An answer is whole before its first byte is sent, so a limit can never cut one
// short.
Response AnswerQuery(Exchange& exchange);

}  // namespace viewgate
