#include <filesystem>
#include <memory>

#include "gateway/cli/policy/policy_command.h"
#include "gateway/cli/policy/rules_file.h"
#include "gateway/cli/policy/view_output.h"
#include "policy/derive/derive_view.h"
#include "policy/dtd/read_dtd.h"

namespace viewgate {
namespace {

struct DeriveInputs {
  std::filesystem::path dtd{};
  std::filesystem::path rules{};
  ReportFormat format = ReportFormat::kText;
};

void Run(const DeriveInputs& inputs) {
  const AccessRules rules = LoadAccessRules(inputs.rules);
  const DerivedView view = DeriveView(ReadDtd(inputs.dtd), rules);
  PrintView(inputs.format, view.text, view.warnings);
}

}  // namespace

Command PolicyDeriveCommand() {
  using enum Option::Count;
  const auto inputs = std::make_shared<DeriveInputs>();
  return {.name = "derive",
          .help = "Print the view that rules on a source's DTD allow",
          .example = "viewgate policy derive --dtd source.dtd --rules rules.yaml > view.dtd",
          .options = {{"--dtd", "FILE", "The source's DTD", Into(inputs->dtd), kRequired},
                      {"--rules", "FILE", "What to allow and deny, in YAML", Into(inputs->rules),
                       kRequired},
                      ReportFormatOption(inputs->format)},
          .run = [inputs] { RunReporting(inputs->format, [&] { Run(*inputs); }); }};
}

}  // namespace viewgate
