#include "gateway/cli/client/client_command.h"

namespace viewgate {

Command ClientCommand() {
  return {.name = "client",
          .help = "Ask a running gateway, with the credential in VIEWGATE_TOKEN",
          .subcommands = {ClientQueryCommand(), ClientBatchCommand()}};
}

}  // namespace viewgate
