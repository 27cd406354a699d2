#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "gateway/config/config.h"
#include "gateway/config/outgoing_views.h"
#include "gateway/config/served_source.h"
#include "gateway/config/served_view.h"

namespace viewgate {

using ServedSources = std::map<std::string, std::shared_ptr<const ServedSource>>;

// A configuration and everything that it names, loaded. It never changes once shared, and a request
// keeps the one that it began with.
struct Snapshot {
  Config config;
  uint64_t generation = 1;  // Greater in each later snapshot.
  std::shared_ptr<Poco::Net::Context> tls{};
  Identities identities{};
  ServedSources sources{};
  ServedViews views{};
  OutgoingViews outgoing{};
};

// The part of a snapshot that changes all or nothing.
struct Content {
  ServedSources sources{};
  ServedViews views{};
  std::map<std::string, std::chrono::duration<double>> reading_times{};  // Of the sources read.
};

// A snapshot with no content yet. Throws InputError.
Snapshot LoadAccess(Config config);

// Of every view. Throws InputError.
Policies LoadPolicies(const Config& config, FileLog& files);

// Takes from `previous` the sources that have not changed. Notes in `files` all that they
// rest on, or as much as it reached. Throws InputError.
Content LoadContent(const Config& config, const Policies& policies, const ServedSources& previous,
                    FileLog& files);

// The snapshot in force. Any thread may use it.
class CurrentSnapshot {
 public:
  explicit CurrentSnapshot(std::shared_ptr<const Snapshot> first) : snapshot_(std::move(first)) {}

  std::shared_ptr<const Snapshot> Get() const {
    const std::lock_guard lock(mutex_);
    return snapshot_;
  }

  // Puts a changed copy in force. Updates take turns, so none is lost; Get does not wait for them.
  void Update(const std::function<void(Snapshot&)>& change);

 private:
  std::mutex update_mutex_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Snapshot> snapshot_;
};

}  // namespace viewgate
