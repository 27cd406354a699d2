#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "gateway/http/metrics.h"
#include "gateway/service/access_reload.h"
#include "gateway/service/file_watch.h"
#include "gateway/service/systemd.h"

namespace viewgate {

// Keeps the snapshot in step with the files. A reload has two halves, each with a thread: access
// (who may call), then content (views, sources and the other keys). So a revocation never waits for
// a source, even one that an earlier reload is reading. One thread may call it.
class Reloader {
 public:
  // Loads the first snapshot. `config` was read from `origin`, whose file `files` noted before.
  // `metrics` and `manager` must outlive it. Throws InputError.
  Reloader(ConfigOrigin origin, Config config, FileLog& files, Metrics& metrics,
           ServiceManager& manager);
  ~Reloader();  // Waits for a reload that is under way.

  const CurrentSnapshot& current() const { return current_; }
  AuditLog& audit() { return audit_; }

  // Begins a reload on the calling thread, and leaves its content for later. Only before Start.
  void ReloadAccessNow();
  void Start();

  // Requests that come during a reload are met by one more.
  void Request();

  // Begins no further reload, and says whether none is under way.
  bool Stop();

 private:
  using Clock = std::chrono::steady_clock;

  struct Job {
    std::optional<WantedContent> wanted;  // None if the first half failed.
    Clock::time_point begun;
  };

  std::shared_ptr<const Snapshot> LoadFirst(Config config, FileLog& access_files);
  void RunAccessThread();
  void RunContentThread();
  void Finish(const Job& job);
  void ReloadContent(const WantedContent& wanted);
  void Record(const Content& content);
  bool Watching() const { return current_.Get()->config.watch; }

  const ConfigOrigin origin_;
  Metrics& metrics_;
  ServiceManager& manager_;
  FileWatch access_watch_;
  FileWatch content_watch_;
  AuditLog audit_;
  CurrentSnapshot current_;

  std::mutex mutex_;
  std::condition_variable wake_;
  bool requested_ = false;
  std::optional<Job> job_;
  int busy_threads_ = 0;
  bool stopping_ = false;
  std::thread access_thread_;
  std::thread content_thread_;
};

}  // namespace viewgate
