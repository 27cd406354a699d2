#include "gateway/http/query_routes.h"

#include "gateway/http/target.h"
#include "gateway/http/view_routes.h"
#include "rewrite/base/budget.h"

namespace viewgate {
namespace {

QueryRequest& ReadQuery(Exchange& exchange) {
  const Request& request = exchange.request;
  if (request.method != "POST") return exchange.asked.emplace(QueryRequestFromUrl(request.target));
  if (!UrlParameters(request.target).empty()) {
    throw Refusal(ErrorCode::kBadRequest, "a POST takes its parameters in the body, not the URL");
  }
  const std::string body = exchange.body.Read(exchange.snapshot->config.limits.body_bytes);
  return exchange.asked.emplace(QueryRequestFromJson(body));
}

// The audit line of a caller who may not use the view still says what they asked of it.
const BoundView& BindView(Exchange& exchange) {
  try {
    return exchange.bound.emplace(PickView(exchange).Bind(*exchange.caller));
  } catch (const std::exception&) {
    try {
      ReadQuery(exchange);
    } catch (const Refusal&) {
      // The first refusal is the one to report.
    }
    throw;
  }
}

std::string Run(Exchange& exchange, const BoundView& view, const QueryRequest& asked,
                AnswerFormat format) {
  const Limits& limits = exchange.snapshot->config.limits;
  const Budget budget({.time = limits.query_time, .memory_bytes = limits.query_memory_bytes});
  const auto query = exchange.queries.Compile(
      {exchange.snapshot->generation, limits.query_cache_bytes}, view.view(), asked.query,
      {.namespaces = asked.namespaces,
       .variables = TypesOf(asked.variables),
       .limits = limits.query},
      budget);
  Answer answer = view.Evaluate(query, asked.variables);
  StringSink sink(limits.answer_bytes);
  answer.Write(format, asked.page, sink);
  exchange.count = answer.count();
  return std::move(sink.text());
}

}  // namespace

Response AnswerQuery(Exchange& exchange) {
  const BoundView& view = BindView(exchange);
  QueryRequest& asked = ReadQuery(exchange);
  if (!asked.format) asked.format = NegotiateFormat(exchange.request.Find("accept").value_or(""));
  exchange.turn.emplace(exchange.gate, CallerId(*exchange.caller),
                        exchange.snapshot->config.limits);
  try {
    return {.content_type = asked.format->content_type,
            .body = Run(exchange, view, asked, asked.format->answer),
            .headers = {{"Vary", "Accept"}}};
  } catch (const QueryError& error) {
    throw Refusal(ProblemOf(error, asked.query));
  }
}

}  // namespace viewgate
