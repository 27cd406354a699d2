#pragma once

#include <memory>

#include "gateway/config/auth_config.h"
#include "gateway/http/message.h"

namespace viewgate {

// The caller whom the request's credential proves. Throws Refusal.
std::shared_ptr<const Caller> Authenticate(const Request& request, const Identities& identities);

}  // namespace viewgate
