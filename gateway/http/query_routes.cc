#include "gateway/http/query_routes.h"

#include "gateway/http/problem.h"
#include "gateway/http/query_request.h"
#include "gateway/http/target.h"
#include "gateway/http/view_routes.h"
#include "rewrite/base/budget.h"

namespace viewgate {
namespace {

std::string Run(const BoundView& view, const QueryRequest& asked, AnswerFormat format,
                const Limits& limits) {
  const Budget budget({.time = limits.query_time, .memory_bytes = limits.query_memory_bytes});
  const auto query = Query::Compile(view.view(), asked.query,
                                    {.namespaces = asked.namespaces,
                                     .variables = TypesOf(asked.variables),
                                     .limits = limits.query});
  Answer answer = view.Evaluate(query, asked.variables);
  StringSink sink(limits.answer_bytes);
  answer.Write(format, asked.page, sink);
  return std::move(sink.text());
}

Response Respond(const Exchange& exchange, const BoundView& view, const QueryRequest& asked) {
  const Format format =
      asked.format ? *asked.format : NegotiateFormat(exchange.request.Find("accept").value_or(""));
  try {
    return {.content_type = format.content_type,
            .body = Run(view, asked, format.answer, exchange.snapshot->config.limits),
            .headers = {{"Vary", "Accept"}}};
  } catch (const QueryError& error) {
    throw Refusal(ProblemOf(error, asked.query));
  }
}

}  // namespace

Response GetQuery(Exchange& exchange) {
  const BoundView view = PickView(exchange).Bind(*exchange.caller);
  return Respond(exchange, view, QueryRequestFromUrl(exchange.request.target));
}

Response PostQuery(Exchange& exchange) {
  const BoundView view = PickView(exchange).Bind(*exchange.caller);
  if (!UrlParameters(exchange.request.target).empty()) {
    throw Refusal(ErrorCode::kBadRequest, "a POST takes its parameters in the body, not the URL");
  }
  const std::string body = exchange.body.Read(exchange.snapshot->config.limits.body_bytes);
  return Respond(exchange, view, QueryRequestFromJson(body));
}

}  // namespace viewgate
