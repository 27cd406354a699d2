#pragma once

#include <memory>
#include <string>

#include "gateway/auth/caller.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/message.h"

namespace viewgate {

// One request on its way through the gateway, and what the stages have learnt of it so far.
struct Exchange {
  const Request& request;
  RequestBody& body;
  std::shared_ptr<const Snapshot> snapshot;
  std::shared_ptr<const Caller> caller{};  // Null on a public route.
  std::string view_name{};                 // As the URL has it; there may be no such view.
};

}  // namespace viewgate
