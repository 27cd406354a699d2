#include <array>
#include <chrono>
#include <memory>

#include "gateway/cli/client/client_command.h"
#include "gateway/cli/client/client_output.h"
#include "gateway/cli/client/minimal_views_plan.h"
#include "gateway/cli/client/query_list.h"
#include "gateway/cli/output.h"
#include "gateway/client/remote_view.h"
#include "gateway/client/server_refusal.h"
#include "gateway/client/write_answer.h"

namespace viewgate {
namespace {

struct BatchPlan {
  std::string_view name;
  WireEncoding encoding;
  bool tries_views = false;  // The encoding then serves where minimal views cannot.
};

// The first is the default.
constexpr std::array kPlans = {BatchPlan{"plain", WireEncoding::kPlain},
                               BatchPlan{"separate", WireEncoding::kSeparate},
                               BatchPlan{"embedded", WireEncoding::kEmbedded},
                               BatchPlan{"minimal-views", WireEncoding::kSeparate, true}};

struct ClientBatchArguments {
  ClientInputs inputs;
  BatchPlan plan = kPlans[0];
  PlanDisplay display = PlanDisplay::kHidden;
};

class CountingSink final : public ByteSink {
 public:
  void Write(std::string_view bytes) override { size_ += bytes.size(); }
  size_t size() const { return size_; }

 private:
  size_t size_ = 0;
};

std::vector<Format> BatchFormats() {
  std::vector<Format> formats(kFormats.begin(), kFormats.end());
  std::erase_if(formats, [](const Format& format) { return !CanWriteDecoded(format.answer); });
  return formats;
}

// The pointer encodings have no place for the warnings about an empty answer.
void FetchWarnings(RemoteView& view, const BatchQueries& batch, DecodedBatch& answers) {
  BatchQueries empty = {.bindings = batch.bindings};
  for (size_t query = 0; query < answers.size(); ++query) {
    if (answers[query].items.empty()) empty.queries.push_back(batch.queries[query]);
  }
  if (empty.queries.empty()) return;
  DecodedBatch explained = view.FetchBatch(empty, WireEncoding::kPlain);
  auto next = explained.begin();
  for (DecodedAnswer& answer : answers) {
    if (answer.items.empty()) answer.warnings = std::move(next++->warnings);
  }
}

DecodedBatch Fetch(const ClientBatchArguments& arguments, RemoteView& view,
                   const BatchQueries& batch, WireEncoding encoding) {
  DecodedBatch answers = view.FetchBatch(batch, encoding);
  // XML declares the namespace of an attribute, which only the pointer encodings carry.
  if (arguments.inputs.format.answer == AnswerFormat::kXml && LacksAttributeUris(answers)) {
    return view.FetchBatch(batch, WireEncoding::kSeparate);
  }
  if (arguments.inputs.format.answer == AnswerFormat::kJson && encoding != WireEncoding::kPlain) {
    FetchWarnings(view, batch, answers);
  }
  return answers;
}

DecodedBatch FetchByPlan(const ClientBatchArguments& arguments, RemoteView& view,
                         const BatchQueries& batch) {
  if (arguments.plan.tries_views) {
    const auto fetch = [&](const BatchQueries& views) {
      return Fetch(arguments, view, views, WireEncoding::kPlain);
    };
    if (auto answers = FetchByMinimalViews(view, batch, fetch, arguments.display)) {
      return std::move(*answers);
    }
  }
  return Fetch(arguments, view, batch, arguments.plan.encoding);
}

void Save(const DecodedBatch& answers, AnswerFormat format, const AnswerFolder& folder) {
  for (size_t query = 0; query < answers.size(); ++query) {
    StringSink sink;
    WriteAnswer(answers[query], format, sink);
    folder.Save(query, std::move(sink.text()));
  }
}

void Run(const ClientBatchArguments& arguments) {
  if (arguments.display == PlanDisplay::kShown && !arguments.plan.tries_views) {
    throw UsageError("--show-plan needs --plan minimal-views");
  }
  const ClientInputs& inputs = arguments.inputs;
  const QueryBindings bindings = BindingsOf(inputs);
  const QueryList queries(inputs);
  GatewayClient client(SettingsOf(inputs));
  RemoteView view(client, inputs.view);
  std::optional<AnswerFolder> folder;
  if (inputs.output_dir) folder.emplace(*inputs.output_dir, inputs.format);

  const auto start = std::chrono::steady_clock::now();
  DecodedBatch answers;
  try {
    answers = FetchByPlan(arguments, view, {queries.texts(), bindings});
  } catch (const ServerRefusal& refusal) {
    const std::optional<size_t> query = refusal.query();
    if (!query || *query >= queries.texts().size()) throw;
    throw InputError(queries.Placed(refusal.diagnostics().front(), *query));
  }
  if (folder) {
    Save(answers, inputs.format.answer, *folder);
  } else {
    OutputSink output;
    WriteBatch(answers, inputs.format.answer, output);
    FlushOutput();
  }
  const auto taken = std::chrono::steady_clock::now() - start;

  for (size_t query = 0; query < answers.size(); ++query)
    queries.Warn(answers[query].warnings, query);
  if (!inputs.stats) return;
  CountingSink plain;
  WriteBatch(answers, AnswerFormat::kJson, plain);
  Tell(DescribeTraffic(client.traffic(), plain.size(), taken));
}

}  // namespace

Command ClientBatchCommand() {
  const auto arguments = std::make_shared<ClientBatchArguments>();
  ClientBatchArguments& a = *arguments;
  const std::vector<Option> own = {
      TableOption("--format", "The form of the answers (default: xml)", BatchFormats(),
                  a.inputs.format),
      TableOption("--plan", "How answers that overlap are sent (default: plain)", kPlans, a.plan),
      {"--show-plan", "", "Prints the minimal views and their extraction queries on standard error",
       [&a](const std::string&) { a.display = PlanDisplay::kShown; }},
      {"--cache", "DIR", "Refused: only `client query` has a cache", [](const std::string&) {
         throw UsageError(
             "a batch is answered from one snapshot, and stored answers are not; use `client "
             "query`");
       }}};
  return {.name = "batch",
          .help = "Ask queries in one request, on one snapshot",
          .example =
              "viewgate client batch --url https://localhost:8443 --ca site/server.crt --view ward "
              "patient //pname",
          .options = ClientOptions(a.inputs, own),
          .run = [arguments] { Run(*arguments); }};
}

}  // namespace viewgate
