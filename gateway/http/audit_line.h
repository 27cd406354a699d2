#pragma once

#include <string>

#include "gateway/http/exchange.h"

namespace viewgate {

// The record of an exchange: one JSON object and a line feed. `response` is null if the client was
// lost before there was one. Logs are kept for years, so a key may be added but never changed.
std::string AuditLine(const Exchange& exchange, const Response* response);

}  // namespace viewgate
