#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "gateway/auth/users.h"
#include "gateway/config/config.h"
#include "gateway/config/served_view.h"

namespace viewgate {

// A configuration and everything that it names, loaded. It never changes once shared, and a request
// keeps the one that it began with.
struct Snapshot {
  Config config;
  std::shared_ptr<Poco::Net::Context> tls{};
  Identities identities{};
  std::map<std::string, ServedView, std::less<>> views{};
  std::vector<Diagnostic> warnings{};
};

// Throws InputError.
std::shared_ptr<const Snapshot> LoadSnapshot(Config config);

// The snapshot in force. Any thread may use it.
class CurrentSnapshot {
 public:
  explicit CurrentSnapshot(std::shared_ptr<const Snapshot> first) : snapshot_(std::move(first)) {}

  std::shared_ptr<const Snapshot> Get() const {
    const std::lock_guard lock(mutex_);
    return snapshot_;
  }

  void Set(std::shared_ptr<const Snapshot> next) {
    const std::lock_guard lock(mutex_);
    snapshot_.swap(next);  // The old one is freed after the lock is let go.
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Snapshot> snapshot_;
};

}  // namespace viewgate
