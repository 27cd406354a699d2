#include "gateway/cli/output.h"
#include "gateway/cli/query_inputs.h"
#include "gateway/config/limits.h"
#include "policy/exposure/never.h"
#include "policy/view_file/load_view.h"

namespace viewgate {
namespace {

void CheckFormat(const std::string& name) {
  if (name != "text") throw UsageError("there is no format '" + name + "'");
}

void Run(const QueryInputs& inputs) {
  CheckSourceUsage(inputs.source);
  const ViewFile file = LoadViewFile(inputs.view.value_or(""));
  ProveNevers(file, inputs.source.files.empty() ? nullptr : LoadAndWarn(inputs.source).store.get());
  const auto view = View::Compile(file.definition);
  try {
    QueryOptions options = QueryOptionsOf(inputs);
    options.unknown_variables_are_strings = true;
    const Budget budget({.memory_bytes = Limits().query_memory_bytes});
    Print(ExplainAsText(*Query::Compile(view, inputs.query, options)));
  } catch (const QueryError& error) {
    throw Located(error, inputs.query);
  }
}

}  // namespace

Command ExplainCommand() {
  using enum Option::Count;
  const auto inputs = std::make_shared<QueryInputs>();
  return {.name = "explain",
          .help = "Show how a query is rewritten over a view",
          .options = QueryInputOptions(*inputs, kAny, kRequired,
                                       {{"--format", "text", "The form to print", CheckFormat}}),
          .run = [inputs] { Run(*inputs); }};
}

}  // namespace viewgate
