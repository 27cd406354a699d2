#pragma once

#include <atomic>

#include "gateway/http/metrics.h"
#include "gateway/http/site.h"

namespace viewgate {

// Health, readiness and metrics, for anyone who can reach the port. `metrics` must outlive it.
class AdminSite final : public Site {
 public:
  explicit AdminSite(Metrics& metrics) : metrics_(metrics) {}

  void SetReady(bool ready);

  ConnectionSettings settings() const override;
  Response Handle(const Request& request, RequestBody& body) override;
  Response HandleMalformed(const Request& request, const Problem& problem) override;

 private:
  Metrics& metrics_;
  std::atomic<bool> ready_ = false;
};

}  // namespace viewgate
