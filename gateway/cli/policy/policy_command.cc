#include "gateway/cli/policy/policy_command.h"

namespace viewgate {

Command PolicyCommand() {
  return {.name = "policy",
          .help = "Write a view, prove it, and review a change to it",
          .subcommands = {
              PolicyInitCommand(),
              PolicyDeriveCommand(),
              PolicyCheckCommand(),
              PolicyExposureCommand(),
              PolicyDiffCommand(),
              PolicyTestCommand(),
              PolicySchemaCommand(),
          }};
}

}  // namespace viewgate
