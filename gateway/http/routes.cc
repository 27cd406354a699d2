#include "gateway/http/routes.h"

#include <array>

#include "gateway/http/console_routes.h"
#include "gateway/http/openapi.h"
#include "gateway/http/problem.h"
#include "gateway/http/query_routes.h"
#include "gateway/http/target.h"
#include "gateway/http/view_routes.h"

namespace viewgate {
namespace {

Response GetHealth(Exchange& /*exchange*/) { return {200, "text/plain; charset=utf-8", "ok\n"}; }

constexpr std::array kRoutes = {
    HttpRoute{"GET", "v1/views/{view}/query", Access::kCaller, AnswerQuery},
    HttpRoute{"POST", "v1/views/{view}/query", Access::kCaller, AnswerQuery},
    HttpRoute{"POST", "v1/views/{view}/batch", Access::kCaller, AnswerBatch},
    HttpRoute{"GET", "v1/views/{view}/dtd", Access::kCaller, GetDtd},
    HttpRoute{"GET", "v1/views/{view}/schema", Access::kCaller, GetSchema},
    HttpRoute{"GET", "v1/views", Access::kCaller, GetViews},
    HttpRoute{"GET", "v1/openapi.json", Access::kPublic, GetOpenApi},
    HttpRoute{"GET", "healthz", Access::kPublic, GetHealth}};

// Not part of the API. It stands for every file of the console.
constexpr HttpRoute kConsoleRoute{"GET", "console/", Access::kPublic, GetConsole};

// The view's name if the path matches; empty if the route has none.
std::optional<std::string> Match(const HttpRoute& route, const std::vector<std::string>& segments) {
  const std::vector<std::string_view> pattern = Split(route.path, '/');
  if (pattern.size() != segments.size()) return std::nullopt;
  std::string view;
  for (size_t at = 0; at < pattern.size(); ++at) {
    if (pattern[at] == "{view}") {
      view = segments[at];
    } else if (pattern[at] != segments[at]) {
      return std::nullopt;
    }
  }
  return view;
}

}  // namespace

const HttpRoute& FindRoute(Exchange& exchange) {
  const std::vector<std::string> segments = PathSegments(exchange.request.target);
  const std::string& method = exchange.request.method;
  std::string allowed;
  if (exchange.snapshot->config.console && IsConsolePath(segments)) {
    if (method == "GET" || method == "HEAD") return kConsoleRoute;
    allowed = "GET, HEAD";
  }
  for (const HttpRoute& route : kRoutes) {
    auto view = Match(route, segments);
    if (!view) continue;
    if (route.method == method || (route.method == "GET" && method == "HEAD")) {
      exchange.view_name = std::move(*view);
      const auto served = exchange.snapshot->views.find(exchange.view_name);
      if (served != exchange.snapshot->views.end()) exchange.served = &served->second;
      return route;
    }
    if (!allowed.empty()) allowed += ", ";
    allowed += route.method == "GET" ? "GET, HEAD" : route.method;
  }
  if (allowed.empty()) {
    throw Refusal(
        Problem{ErrorCode::kNotFound, "there is no such route", "GET /v1/views lists your views"});
  }
  throw Refusal(Problem{.code = ErrorCode::kMethodNotAllowed,
                        .detail = "this route takes " + allowed,
                        .headers = {{"Allow", allowed}}});
}

}  // namespace viewgate
