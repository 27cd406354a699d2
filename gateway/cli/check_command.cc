#include <fmt/core.h>

#include "gateway/cli/command.h"
#include "gateway/cli/output.h"
#include "gateway/cli/wording.h"
#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "gateway/http/log.h"

namespace viewgate {
namespace {

void Run(const ConfigOrigin& origin) {
  const Snapshot access = LoadAccess(ReadConfig(Yaml::Load(origin.file), origin.overrides));
  for (const Diagnostic& warning : access.identities.warnings) Log(warning);
  AuditLog::Check(access.config.audit);
  FileLog files;
  const Content content = LoadContent(access.config, LoadPolicies(access.config, files), {}, files);
  for (const auto& [name, source] : content.sources) {
    for (const Diagnostic& warning : source->loaded.warnings) Log(warning);
  }
  Print(fmt::format("ok: {}, {}, {}\n", Counted(content.sources.size(), "source"),
                    Counted(content.views.size(), "view"),
                    Counted(access.identities.users->size(), "user")));
}

}  // namespace

Command CheckCommand() {
  const auto origin = std::make_shared<ConfigOrigin>();
  return {.name = "check",
          .help = "Load a configuration and all that it names, and serve nothing",
          .example = "viewgate check --config site/viewgate.yaml",
          .options = {{"--config", "FILE", "The configuration", Into(origin->file),
                       Option::Count::kRequired},
                      CacheDirOption(Into(origin->overrides.cache_dir))},
          .run = [origin] { Run(*origin); }};
}

}  // namespace viewgate
