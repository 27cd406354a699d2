#include "gateway/http/query_routes.h"

#include <fmt/core.h>

#include <cstdint>

#include "gateway/http/target.h"
#include "gateway/http/view_routes.h"
#include "rewrite/base/budget.h"

namespace viewgate {
namespace {

using BodyReader = QueryRequest (*)(std::string_view);

// Parsed, a body can take fifty times its size. A larger one than this waits for its turn first.
constexpr size_t kSmallBodyBytes = size_t{16} * 1024;

// A caller with no view must not be able to fill the audit log's disk quickly.
constexpr size_t kLongestRefusedRequest = size_t{4} * 1024;

const Limits& LimitsOf(const Exchange& exchange) { return exchange.snapshot->config.limits; }

void TakeTurn(Exchange& exchange) {
  if (!exchange.turn)
    exchange.turn.emplace(exchange.gate, CallerId(*exchange.caller), LimitsOf(exchange));
}

// Leaves what was asked in the exchange, unless it is longer than `longest`.
void ReadRequest(Exchange& exchange, BodyReader read, size_t longest = SIZE_MAX) {
  const Request& request = exchange.request;
  if (request.method != "POST") {
    if (request.target.size() <= longest) exchange.asked = QueryRequestFromUrl(request.target);
    return;
  }
  if (!UrlParameters(request.target).empty()) {
    throw Refusal(ErrorCode::kBadRequest, "a POST takes its parameters in the body, not the URL");
  }
  const std::string body = exchange.body.Read(LimitsOf(exchange).body_bytes);
  if (body.size() > longest) return;
  if (body.size() > kSmallBodyBytes) TakeTurn(exchange);
  exchange.asked = read(body);
}

// The audit line of a caller who may not use the view still says what they asked of it.
const BoundView& BindView(Exchange& exchange, BodyReader read) {
  try {
    return exchange.bound.emplace(PickView(exchange).Bind(*exchange.caller));
  } catch (const std::exception&) {
    try {
      ReadRequest(exchange, read, kLongestRefusedRequest);
    } catch (const Refusal&) {
      // The first refusal is the one to report.
    }
    throw;
  }
}

// Waits for a turn, and gives what `write` writes within the limits.
template <typename Write>
std::string Run(Exchange& exchange, const QueryRequest& asked, Write write) {
  const Limits& limits = LimitsOf(exchange);
  TakeTurn(exchange);
  const Budget& budget = exchange.budget.emplace(
      Budget::Limits{.time = limits.query_time, .memory_bytes = limits.query_memory_bytes});
  StringSink sink(limits.answer_bytes);
  write(QueryCache::Terms{exchange.snapshot->generation, limits.query_cache_bytes},
        QueryOptions{.namespaces = asked.namespaces,
                     .variables = TypesOf(asked.variables),
                     .limits = limits.query},
        budget, sink);
  return std::move(sink.text());
}

void CheckSize(const AskedBatch& batch, const Limits& limits) {
  if (batch.queries.size() <= limits.batch_queries) return;
  throw Refusal(Problem{ErrorCode::kTooManyQueries,
                        fmt::format("the batch has {} queries, and the limit is {}",
                                    batch.queries.size(), limits.batch_queries),
                        "split it into several batches"});
}

Problem ProblemIn(const AskedBatch& batch, const QueryError& error) {
  // The bindings belong to no one query.
  const auto index = error.kind() == QueryError::Kind::kBadBinding ? std::nullopt : error.query();
  Problem problem = ProblemOf(error, index ? batch.queries.at(*index) : "");
  problem.query = index;
  return problem;
}

}  // namespace

Response AnswerQuery(Exchange& exchange) {
  const BoundView& view = BindView(exchange, QueryRequestFromJson);
  ReadRequest(exchange, QueryRequestFromJson);
  QueryRequest& asked = exchange.asked.value();
  if (!asked.format) asked.format = NegotiateFormat(exchange.request.Find("accept").value_or(""));
  const Format format = *asked.format;
  const auto write = [&](const QueryCache::Terms& terms, const QueryOptions& options,
                         const Budget& budget, ByteSink& sink) {
    Answer answer =
        view.Evaluate(exchange.queries.Compile(terms, view.view(), asked.query, options, budget),
                      asked.variables);
    answer.Write(format.answer, asked.page, sink);
    exchange.count = answer.count();
  };
  try {
    return {.content_type = format.content_type,
            .body = Run(exchange, asked, write),
            .headers = {{"Vary", "Accept"}}};
  } catch (const QueryError& error) {
    throw Refusal(ProblemOf(error, asked.query));
  }
}

Response AnswerBatch(Exchange& exchange) {
  const BoundView& view = BindView(exchange, BatchRequestFromJson);
  ReadRequest(exchange, BatchRequestFromJson);
  const QueryRequest& asked = exchange.asked.value();
  const AskedBatch& batch = asked.batch.value();
  CheckSize(batch, LimitsOf(exchange));
  const auto write = [&](const QueryCache::Terms& terms, const QueryOptions& options,
                         const Budget& budget, ByteSink& sink) {
    BatchAnswer answers = view.EvaluateBatch(
        exchange.queries.CompileBatch(terms, view.view(), batch.queries, options, budget),
        asked.variables);
    answers.Write(batch.encoding.batch, sink);
    exchange.count = answers.count();
  };
  try {
    return {.content_type = "application/json", .body = Run(exchange, asked, write)};
  } catch (const QueryError& error) {
    throw Refusal(ProblemIn(batch, error));
  } catch (const LimitExceeded& error) {
    Problem problem = ProblemOf(error);
    problem.hint = "the limit is for the whole batch; split it, or narrow its queries";
    throw Refusal(std::move(problem));
  }
}

}  // namespace viewgate
