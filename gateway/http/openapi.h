#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// Gives openapi.json as it is, so the response can tell nothing of the configuration.
Response GetOpenApi(Exchange& exchange);

}  // namespace viewgate
