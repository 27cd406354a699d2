#include <fmt/core.h>

#include <chrono>
#include <memory>

#include "gateway/cli/client/client_command.h"
#include "gateway/cli/client/client_output.h"
#include "gateway/cli/client/query_list.h"
#include "gateway/cli/output.h"
#include "gateway/client/cache/cached_view.h"
#include "gateway/client/decode.h"
#include "gateway/client/remote_view.h"
#include "gateway/client/server_refusal.h"

namespace viewgate {
namespace {

struct ClientQueryArguments {
  ClientInputs inputs;
  Page page;
  StoreSettings cache;  // With no folder there is no cache.
  bool has_cache_bytes = false;
};

std::vector<Option> OwnOptions(ClientQueryArguments& a) {
  return {
      TableOption("--format", "The form of the answers (default: xml)", kFormats, a.inputs.format),
      {"--offset", "N", "Skips the first N nodes", CountInto(a.page.offset)},
      {"--limit", "N", "Writes at most N nodes", CountInto(a.page.limit)},
      {"--cache", "DIR", "Keeps answers in this private folder, and answers from them",
       [&a](const std::string& folder) {
         if (folder.empty()) throw UsageError("the name is empty");
         a.cache.folder = folder;
       }},
      {"--cache-bytes", "N", "The most that the cache may hold (default: 256 MiB)",
       [&a](const std::string& bytes) {
         CountInto(a.cache.greatest_bytes)(bytes);
         a.has_cache_bytes = true;
       }}};
}

std::string DescribeCache(const CacheTally& tally) {
  return fmt::format(
      "cache hits: {}\ncache refreshes: {}\ncache misses: {}\nbytes saved by the cache: {}\n",
      tally.hits, tally.refreshes, tally.misses, tally.saved_bytes);
}

void Run(const ClientQueryArguments& arguments) {
  const bool has_cache = !arguments.cache.folder.empty();
  if (arguments.has_cache_bytes && !has_cache) throw UsageError("--cache-bytes needs --cache");
  const ClientInputs& inputs = arguments.inputs;
  const QueryBindings bindings = BindingsOf(inputs);
  const QueryList queries(inputs);
  GatewayClient client(SettingsOf(inputs));
  RemoteView view(client, inputs.view);
  std::optional<CachedView> cached;
  if (has_cache) cached.emplace(view, arguments.cache);
  std::optional<AnswerFolder> folder;
  if (inputs.output_dir) folder.emplace(*inputs.output_dir, inputs.format);

  const auto start = std::chrono::steady_clock::now();
  size_t bytes = 0;
  for (size_t query = 0; query < queries.texts().size(); ++query) {
    const AnswerRequest asked = {queries.texts()[query], bindings, std::string(inputs.format.name)};
    std::string answer;
    try {
      answer = cached ? cached->FetchAnswer(asked, arguments.page)
                      : view.FetchAnswer(asked.query, bindings, asked.format, arguments.page);
    } catch (const ServerRefusal& refusal) {
      if (!refusal.query() && queries.texts().size() == 1) throw;
      throw InputError(queries.Placed(refusal.diagnostics().front(), query));
    }
    bytes += answer.size();
    if (IsJson(inputs.format.answer)) queries.Warn(DecodeWarnings(answer), query);
    if (folder) {
      folder->Save(query, std::move(answer));
    } else {
      Print(answer);
      FlushOutput();
    }
  }
  const auto taken = std::chrono::steady_clock::now() - start;
  if (inputs.stats) Tell(DescribeTraffic(client.traffic(), bytes, taken));
  if (inputs.stats && cached) Tell(DescribeCache(cached->tally()));
}

}  // namespace

Command ClientQueryCommand() {
  const auto arguments = std::make_shared<ClientQueryArguments>();
  ClientQueryArguments& a = *arguments;
  return {.name = "query",
          .help = "Ask queries one by one, on one connection",
          .example =
              "viewgate client query --url https://localhost:8443 --ca site/server.crt --view ward "
              "patient/pname",
          .options = ClientOptions(a.inputs, OwnOptions(a)),
          .run = [arguments] { Run(*arguments); }};
}

}  // namespace viewgate
