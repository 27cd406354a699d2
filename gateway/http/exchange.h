#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "gateway/auth/caller.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/message.h"
#include "gateway/http/problem.h"
#include "gateway/http/query_cache.h"
#include "gateway/http/query_gate.h"
#include "gateway/http/query_request.h"
#include "rewrite/base/budget.h"

namespace viewgate {

// One request on its way through the gateway, and what the stages have learnt of it so far. Its
// audit line is written from this.
struct Exchange {
  const Request& request;
  RequestBody& body;
  QueryGate& gate;
  QueryCache& queries;
  std::shared_ptr<const Snapshot> snapshot;
  std::string id;
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();

  std::shared_ptr<const Caller> caller{};  // Null on a public route.
  std::string view_name{};                 // As the URL has it; there may be no such view.
  const ServedView* served = nullptr;      // If there is, even one that is not the caller's.
  std::optional<BoundView> bound{};
  std::optional<QueryRequest> asked{};
  // These two are held until the answer is compressed.
  std::optional<QueryGate::Turn> turn{};
  std::optional<Budget> budget{};
  std::optional<size_t> count{};
  std::optional<Problem> problem{};
};

}  // namespace viewgate
