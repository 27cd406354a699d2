#include "gateway/config/snapshot.h"

#include "gateway/config/source_files.h"
#include "gateway/config/users_file.h"

namespace viewgate {

std::shared_ptr<const Snapshot> LoadSnapshot(Config config) {
  Snapshot snapshot{.config = std::move(config)};
  const Config& named = snapshot.config;

  // The sources come last, so that a slip in a small file shows at once.
  snapshot.tls = LoadTlsContext(named.tls);
  snapshot.identities = LoadIdentities(named.auth, nullptr);
  snapshot.warnings = snapshot.identities.warnings;
  std::map<std::string, std::shared_ptr<const View>> views;
  for (const auto& [name, view] : named.views) views.emplace(name, LoadConfiguredView(view));

  std::map<std::string, std::shared_ptr<const Store>> stores;
  for (const auto& [name, source] : named.sources) {
    const LoadedSource loaded = LoadSource(FindSourceFiles(source));
    stores.emplace(name, loaded.store);
    snapshot.warnings.insert(snapshot.warnings.end(), loaded.warnings.begin(),
                             loaded.warnings.end());
  }
  for (const auto& [name, view] : named.views) {
    snapshot.views.try_emplace(name, view, views.at(name), stores.at(view.source));
  }
  return std::make_shared<const Snapshot>(std::move(snapshot));
}

}  // namespace viewgate
