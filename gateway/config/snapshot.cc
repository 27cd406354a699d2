#include "gateway/config/snapshot.h"

#include "gateway/config/progress_bar.h"
#include "gateway/config/source_files.h"

namespace viewgate {
namespace {

// By its options and not by its name, so that renaming a source does not read it again.
std::shared_ptr<const ServedSource> FindUpToDate(const ServedSources& sources,
                                                 const SourceOptions& options) {
  for (const auto& [name, source] : sources) {
    if (IsUpToDate(*source, options)) return source;
  }
  return nullptr;
}

}  // namespace

Snapshot LoadAccess(Config config) {
  Snapshot snapshot{.config = std::move(config)};
  snapshot.tls = LoadTlsContext(snapshot.config.tls);
  snapshot.identities = LoadIdentities(snapshot.config.auth, nullptr);
  snapshot.identities.client_authorities = snapshot.tls;
  return snapshot;
}

Policies LoadPolicies(const Config& config, FileLog& files) {
  Policies policies;
  for (const auto& [name, view] : config.views) policies.emplace(name, LoadPolicy(view, files));
  return policies;
}

Content LoadContent(const Config& config, const Policies& policies, const ServedSources& previous,
                    FileLog& files) {
  Content content;
  std::map<std::string, std::shared_ptr<const Indexes>> indexes;
  for (const auto& [name, configured] : config.sources) {
    const SourceOptions options = FindSourceFiles(configured);
    auto source = FindUpToDate(previous, options);
    if (source != nullptr) {
      files.Add(source->loaded.files);
    } else {
      const auto start = std::chrono::steady_clock::now();
      // During a reload, a bar would run into the log's lines.
      source = std::make_shared<ServedSource>(
          ServedSource{options, previous.empty() ? LoadWithProgressBar(options, files)
                                                 : LoadSource(options, files)});
      content.reading_times.emplace(name, std::chrono::steady_clock::now() - start);
    }
    indexes[name] = BuildIndexes(source->loaded.store, configured.indexes);
    content.sources.emplace(name, std::move(source));
  }
  for (const auto& [name, view] : config.views) {
    content.views.try_emplace(name, view, policies.at(name),
                              content.sources.at(view.source)->loaded.store,
                              indexes.at(view.source));
  }
  return content;
}

void CurrentSnapshot::Update(const std::function<void(Snapshot&)>& change) {
  std::shared_ptr<const Snapshot> old;  // Freed after both locks are let go.
  const std::lock_guard turn(update_mutex_);
  old = Get();
  auto next = std::make_shared<Snapshot>(*old);
  change(*next);
  ++next->generation;
  const std::lock_guard lock(mutex_);
  snapshot_ = std::move(next);
}

}  // namespace viewgate
