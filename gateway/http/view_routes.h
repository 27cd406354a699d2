#pragma once

#include "gateway/http/exchange.h"

namespace viewgate {

// The view that the URL names. Throws the same Refusal if it is missing as if it is not the
// caller's.
const ServedView& PickView(const Exchange& exchange);

Response GetViews(Exchange& exchange);
Response GetDtd(Exchange& exchange);
Response GetSchema(Exchange& exchange);

}  // namespace viewgate
