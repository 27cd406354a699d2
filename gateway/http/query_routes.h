#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// For GET and POST. An answer is whole before its first byte is sent, so a limit can never cut one
// short.
Response AnswerQuery(Exchange& exchange);

// A batch takes one turn at the gate, and has one query's time, memory and answer size.
Response AnswerBatch(Exchange& exchange);

}  // namespace viewgate
