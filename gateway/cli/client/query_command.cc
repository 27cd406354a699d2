#include <chrono>
#include <memory>

#include "gateway/cli/client/client_command.h"
#include "gateway/cli/client/client_output.h"
#include "gateway/cli/client/query_list.h"
#include "gateway/cli/output.h"
#include "gateway/client/decode.h"
#include "gateway/client/remote_view.h"
#include "gateway/client/server_refusal.h"

namespace viewgate {
namespace {

struct Arguments {
  ClientInputs inputs;
  Page page;
};

void Run(const Arguments& arguments) {
  const ClientInputs& inputs = arguments.inputs;
  const QueryBindings bindings = BindingsOf(inputs);
  const QueryList queries(inputs);
  GatewayClient client(SettingsOf(inputs));
  RemoteView view(client, inputs.view);
  std::optional<AnswerFolder> folder;
  if (inputs.output_dir) folder.emplace(*inputs.output_dir, inputs.format);

  const auto start = std::chrono::steady_clock::now();
  size_t bytes = 0;
  for (size_t query = 0; query < queries.texts().size(); ++query) {
    std::string answer;
    try {
      answer =
          view.FetchAnswer(queries.texts()[query], bindings, inputs.format.name, arguments.page);
    } catch (const ServerRefusal& refusal) {
      if (!refusal.query() && queries.texts().size() == 1) throw;
      throw InputError(queries.Placed(refusal.diagnostics().front(), query));
    }
    bytes += answer.size();
    if (inputs.format.answer == AnswerFormat::kJson) queries.Warn(DecodeWarnings(answer), query);
    if (folder) {
      folder->Save(query, std::move(answer));
    } else {
      Print(answer);
      FlushOutput();
    }
  }
  const auto taken = std::chrono::steady_clock::now() - start;
  if (inputs.stats) Tell(DescribeTraffic(client.traffic(), bytes, taken));
}

}  // namespace

Command ClientQueryCommand() {
  const auto arguments = std::make_shared<Arguments>();
  Arguments& a = *arguments;
  return {.name = "query",
          .help = "Ask queries one by one, on one connection",
          .options = ClientOptions(
              a.inputs, {{"--offset", "N", "Skips the first N nodes", CountInto(a.page.offset)},
                         {"--limit", "N", "Writes at most N nodes", CountInto(a.page.limit)}}),
          .run = [arguments] { Run(*arguments); }};
}

}  // namespace viewgate
