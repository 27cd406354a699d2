#pragma once

#include "gateway/auth/rate_limiter.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/exchange.h"
#include "gateway/http/site.h"

namespace viewgate {

// The site that callers use. `current` must outlive it.
class Api final : public Site {
 public:
  explicit Api(const CurrentSnapshot& current) : current_(current) {}

  ConnectionSettings settings() const override;
  Response Handle(const Request& request, RequestBody& body) override;
  Response HandleMalformed(const Problem& problem) override;

 private:
  Response RunStages(Exchange& exchange);
  void LimitRate(const Exchange& exchange);

  const CurrentSnapshot& current_;
  RateLimiter rates_;
};

}  // namespace viewgate
