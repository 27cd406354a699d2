#include "gateway/cli/output.h"
#include "gateway/cli/query_inputs.h"
#include "gateway/cli/report.h"
#include "gateway/cli/xpath/xpath_command.h"
#include "rewrite/analysis/minimize.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

struct MinimizeArguments {
  QueryInputs inputs{};
  ReportFormat format = ReportFormat::kText;
};

// Throws InputError.
ExprPtr Parse(const QueryInputs& inputs) {
  try {
    QueryOptions options = QueryOptionsOf(inputs);
    options.unknown_variables_are_strings = true;
    return ParseExpression(inputs.query, ScopeFor(*View::WholeSource(), options));
  } catch (const QueryError& error) {
    throw Located(error, inputs.query);
  }
}

void Run(const MinimizeArguments& arguments) {
  const Pruned result = Minimize(Parse(arguments.inputs));
  if (arguments.format == ReportFormat::kJson) {
    const auto text = [](const ExprPtr& branch) { return Print(*branch); };
    PrintJson(JsonValue::Object({{"ok", true},
                                 {"query", Print(*result.query)},
                                 {"removed", JsonValue::Array(result.removed, text)},
                                 {"out_of_steps", result.out_of_steps}}));
  } else {
    Print(Print(*result.query) + "\n");
  }
  FlushOutput();
  if (result.out_of_steps) {
    Tell("the budget of steps ran out: the query is equivalent, but may have redundant branches\n");
  }
}

}  // namespace

Command XpathMinimizeCommand() {
  using enum Option::Count;
  const auto arguments = std::make_shared<MinimizeArguments>();
  return {.name = "minimize",
          .help = "Print QUERY without its redundant branches",
          .example = "viewgate xpath minimize 'patient[visit][visit/date]/pname'",
          .options = {{"QUERY", "", "Regular XPath; put -- before one that starts with -",
                       Into(arguments->inputs.query), kRequired},
                      {"--ns", "PREFIX=URI", "Binds a prefix; =URI sets the default namespace",
                       BindingsInto(arguments->inputs.namespaces), kAny},
                      ReportFormatOption(arguments->format)},
          .run = [arguments] { RunReporting(arguments->format, [&] { Run(*arguments); }); }};
}

}  // namespace viewgate
