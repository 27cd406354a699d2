#pragma once

#include <atomic>

#include "gateway/auth/rate_limiter.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "gateway/http/exchange.h"
#include "gateway/http/metrics.h"
#include "gateway/http/site.h"

namespace viewgate {

// The site that callers use. Its arguments must outlive it.
class Api final : public Site {
 public:
  Api(const CurrentSnapshot& current, AuditLog& audit, Metrics& metrics)
      : current_(current), audit_(audit), metrics_(metrics) {}

  ConnectionSettings settings() const override;
  Response Handle(const Request& request, RequestBody& body) override;
  Response HandleMalformed(const Request& request, const Problem& problem) override;

 private:
  Exchange Begin(const Request& request, RequestBody& body);
  Response RunStages(Exchange& exchange);
  void LimitRate(const Exchange& exchange);
  Response Finish(Exchange& exchange, Response response);
  bool Audit(const Exchange& exchange, const Response* response);

  const CurrentSnapshot& current_;
  AuditLog& audit_;
  Metrics& metrics_;
  std::atomic<bool> audit_failing_ = false;
  RateLimiter rates_;
  QueryGate gate_;
  QueryCache queries_;
};

}  // namespace viewgate
