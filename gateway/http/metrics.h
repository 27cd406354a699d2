#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "gateway/config/snapshot.h"

namespace viewgate {

enum class ReloadResult { kSuccess, kFailure };

// What the gateway counts. Labels hold only names from the configuration and words of our own. Any
// thread may use it.
class Metrics {
 public:
  using Seconds = std::chrono::duration<double>;

  Metrics();
  ~Metrics();

  // `view` may be anything that a caller sent: it is kept only if `snapshot` has such a view.
  void CountRequest(const Snapshot& snapshot, std::string_view view, int status, Seconds duration);
  void CountAuditFailure();

  void CountSourceLoad(const std::string& source, Seconds duration);
  void CountReload(ReloadResult result, Seconds duration);
  void SetReady(bool ready);
  void SetConnections(size_t open);
  void Describe(const Snapshot& snapshot);

  // In Prometheus's text format.
  std::string Text() const;

 private:
  struct Series;

  std::unique_ptr<Series> series_;
};

}  // namespace viewgate
