#include <memory>

#include "gateway/cli/command.h"
#include "gateway/config/config.h"
#include "gateway/service/service.h"

namespace viewgate {

Command ServeCommand() {
  const auto file = std::make_shared<std::filesystem::path>();
  return {
      .name = "serve",
      .help = "Serve the views over HTTPS until SIGTERM or SIGINT; SIGHUP reloads",
      .options = {{"--config", "FILE", "The configuration", Into(*file), Option::Count::kRequired},
                  CacheDirOption(OverrideCacheDir)},
      .run = [file] { RunService(*file); }};
}

}  // namespace viewgate
