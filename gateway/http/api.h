#pragma once

#include <atomic>

#include "gateway/auth/rate_limiter.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "gateway/http/exchange.h"
#include "gateway/http/metrics.h"
#include "gateway/http/site.h"
#include "gateway/http/unsent_answers.h"

namespace viewgate {

// The site that callers use. Its arguments must outlive it.
class Api final : public Site {
 public:
  Api(const CurrentSnapshot& current, AuditLog& audit, Metrics& metrics)
      : current_(current), audit_(audit), metrics_(metrics) {}

  ConnectionSettings settings() const override;
  Response Handle(const Request& request, RequestBody& body) override;
  Response HandleMalformed(const Request& request, const Problem& problem) override;

  // Whether the last line could not be written, so that requests are refused.
  bool audit_failing() const { return audit_failing_; }
  // If so, tries a line for `probe`: a gateway that is sent no requests would never find out.
  void RetryAudit(const Request& probe);

 private:
  Exchange Begin(const Request& request, RequestBody& body);
  Response RunStages(Exchange& exchange);
  void LimitRate(const Exchange& exchange);
  void TakeRoom(const Exchange& exchange, Response& response);
  Response Finish(Exchange& exchange, Response response);
  bool Audit(const Exchange& exchange, const Response* response);

  const CurrentSnapshot& current_;
  AuditLog& audit_;
  Metrics& metrics_;
  std::atomic<bool> audit_failing_ = false;
  RateLimiter rates_;
  QueryGate gate_;
  UnsentAnswers unsent_;
  QueryCache queries_;
};

}  // namespace viewgate
