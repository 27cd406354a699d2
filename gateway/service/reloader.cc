#include "gateway/service/reloader.h"

#include <fmt/core.h>
#include <malloc.h>

#include <utility>

#include "gateway/config/source_files.h"
#include "gateway/http/log.h"
#include "gateway/service/reload_step.h"

namespace viewgate {
namespace {

constexpr std::chrono::milliseconds kWatchInterval(500);

std::vector<Yaml> Patterns(const Config& config) {
  std::vector<Yaml> patterns;
  for (const auto& [name, source] : config.sources) {
    patterns.insert(patterns.end(), source.patterns.begin(), source.patterns.end());
  }
  return patterns;
}

}  // namespace

Reloader::Reloader(ConfigOrigin origin, Config config, FileLog& files, Metrics& metrics,
                   ServiceManager& manager)
    : origin_(std::move(origin)),
      metrics_(metrics),
      manager_(manager),
      audit_(config.audit),
      current_(LoadFirst(std::move(config), files)) {
  metrics_.Describe(*current_.Get());
}

Reloader::~Reloader() {
  Stop();
  if (access_thread_.joinable()) access_thread_.join();
  if (content_thread_.joinable()) content_thread_.join();
}

std::shared_ptr<const Snapshot> Reloader::LoadFirst(Config config, FileLog& access_files) {
  NoteAccessFiles(config, access_files);
  Snapshot first = LoadAccess(std::move(config));
  for (const Diagnostic& warning : first.identities.warnings) Log(warning);
  const Policies policies = LoadPolicies(first.config, access_files);
  access_watch_ = FileWatch(access_files.stamps());
  first.outgoing.Expect(first.config, policies);

  FileLog files;
  Content content = LoadContent(first.config, policies, {}, files);
  content_watch_ = FileWatch(files.stamps(), Patterns(first.config));
  Record(content);
  first.sources = std::move(content.sources);
  first.views = std::move(content.views);
  return std::make_shared<const Snapshot>(std::move(first));
}

void Reloader::Start() {
  access_thread_ = std::thread([this] { RunAccessThread(); });
  content_thread_ = std::thread([this] { RunContentThread(); });
}

void Reloader::Request() {
  const std::lock_guard lock(mutex_);
  requested_ = true;
  wake_.notify_all();
}

bool Reloader::Stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  wake_.notify_all();
  return busy_threads_ == 0;
}

void Reloader::RunAccessThread() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait_for(lock, kWatchInterval, [this] { return stopping_ || requested_; });
    if (stopping_) return;
    const bool requested = std::exchange(requested_, false);
    ++busy_threads_;
    lock.unlock();
    TryStep([&] {
      if (requested || (Watching() && access_watch_.HasSettledChange())) ReloadAccessNow();
    });
    lock.lock();
    --busy_threads_;
  }
}

void Reloader::RunContentThread() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait_for(lock, kWatchInterval, [this] { return stopping_ || job_; });
    if (stopping_) return;
    const std::optional<Job> job = std::exchange(job_, std::nullopt);
    ++busy_threads_;
    lock.unlock();
    TryStep([&] {
      if (job) {
        Finish(*job);
      } else if (Watching() && content_watch_.HasSettledChange()) {
        Request();
      }
    });
    lock.lock();
    --busy_threads_;
  }
}

void Reloader::ReloadAccessNow() {
  const Clock::time_point begun = Clock::now();
  manager_.Reloading();
  FileLog files;
  std::optional<WantedContent> wanted = ReloadAccess(origin_, current_, audit_, files);
  access_watch_ = FileWatch(files.stamps());
  metrics_.Describe(*current_.Get());

  const std::lock_guard lock(mutex_);
  job_ = Job{std::move(wanted), begun};
  wake_.notify_all();
}

void Reloader::Finish(const Job& job) {
  const bool succeeded = job.wanted && TryStep([&] { ReloadContent(*job.wanted); });
  const Metrics::Seconds duration = Clock::now() - job.begun;
  metrics_.Describe(*current_.Get());
  metrics_.CountReload(succeeded ? ReloadResult::kSuccess : ReloadResult::kFailure, duration);
  if (succeeded) {
    std::fputs(fmt::format("reloaded in {:.3f} s\n", duration.count()).c_str(), stderr);
  } else {
    Log({.message = "reload failed: the views and sources stay as they were",
         .hint = "the users, the key set and the TLS files apply unless a fault above is theirs"});
  }
  manager_.Ready(succeeded ? "serving" : "serving, but the last reload failed");
  malloc_trim(0);  // Or the memory of a replaced source stays with the process.
}

void Reloader::ReloadContent(const WantedContent& wanted) {
  const Config& config = wanted.config;
  // A load that fails does not reach every file, and the watch must not take the rest for new.
  FileLog files;
  for (const auto& file : MatchWhatCanBe(Patterns(config))) files.Note(file);
  Content content;
  try {
    content = LoadContent(config, wanted.policies, current_.Get()->sources, files);
  } catch (...) {
    content_watch_ = FileWatch(files.stamps(), Patterns(config));
    throw;
  }
  content_watch_ = FileWatch(files.stamps(), Patterns(config));
  Record(content);
  current_.Update([&](Snapshot& next) {
    // These three are the access thread's, which may be a reload ahead.
    Config merged = config;
    merged.auth = next.config.auth;
    merged.tls = next.config.tls;
    merged.audit = next.config.audit;
    next.config = std::move(merged);
    next.sources = std::move(content.sources);
    next.views = std::move(content.views);
    next.outgoing.ReleaseAll();
    next.outgoing.Hold(next.views, wanted.identities);
  });
}

void Reloader::Record(const Content& content) {
  for (const auto& [name, duration] : content.reading_times) {
    for (const Diagnostic& warning : content.sources.at(name)->loaded.warnings) Log(warning);
    metrics_.CountSourceLoad(name, duration);
  }
}

}  // namespace viewgate
