#include "gateway/cli/xpath/xpath_command.h"

namespace viewgate {

Command XpathCommand() {
  return {.name = "xpath",
          .help = "Reason about queries without running them",
          .subcommands = {
              XpathContainsCommand(),
              XpathMinimizeCommand(),
          }};
}

}  // namespace viewgate
