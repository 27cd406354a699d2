#include "gateway/http/api.h"

#include <fmt/core.h>

#include "gateway/auth/digest.h"
#include "gateway/http/authenticate.h"
#include "gateway/http/log.h"
#include "gateway/http/routes.h"

namespace viewgate {
namespace {

// Beside the query, a URL has room for this much of path and variables.
constexpr size_t kOtherTargetBytes = 16 * 1024;

std::string NewRequestId() { return RandomHex(16); }

Response Finish(Response response, const std::string& request_id) {
  response.headers.insert(response.headers.end(),
                          {{"X-Request-Id", request_id},
                           {"Cache-Control", "private, no-cache"},
                           // A source may hold XHTML or SVG; a browser must never run it.
                           {"Content-Security-Policy", "default-src 'none'"},
                           {"X-Content-Type-Options", "nosniff"}});
  return response;
}

}  // namespace

Response Api::RunStages(Exchange& exchange) {
  const Route& route = FindRoute(exchange);
  if (route.access == Access::kCaller) {
    exchange.caller = Authenticate(exchange.request, *exchange.snapshot);
    LimitRate(exchange);
  }
  return route.answer(exchange);
}

Response Api::Handle(const Request& request, RequestBody& body) {
  const std::string request_id = NewRequestId();
  Exchange exchange{.request = request, .body = body, .snapshot = current_.Get()};
  try {
    return Finish(RunStages(exchange), request_id);
  } catch (const std::exception& error) {
    const Problem problem = ProblemOf(error);
    // Only the operator can mend these two, and the response does not tell the cause.
    if (problem.code == ErrorCode::kInternalError || problem.code == ErrorCode::kMissingClaim) {
      LogError(fmt::format("request {}: {}", request_id, problem.reason));
    }
    return Finish(ToResponse(problem), request_id);
  }
}

Response Api::HandleMalformed(const Problem& problem) {
  return Finish(ToResponse(problem), NewRequestId());
}

void Api::LimitRate(const Exchange& exchange) {
  const double rate = exchange.snapshot->config.limits.requests_per_second;
  if (const auto wait = rates_.Take(exchange.caller->name, rate)) {
    throw Refusal(Problem{.code = ErrorCode::kRateLimited,
                          .detail = fmt::format("you may send {} requests a second", rate),
                          .headers = {{"Retry-After", std::to_string(wait->count())}}});
  }
}

ConnectionSettings Api::settings() const {
  const auto snapshot = current_.Get();
  const Limits& limits = snapshot->config.limits;
  return {.tls = snapshot->tls,
          .request_time = std::chrono::duration_cast<std::chrono::nanoseconds>(limits.request_time),
          // Each byte of a query may be percent-encoded.
          .target_bytes = 3 * limits.query.bytes + kOtherTargetBytes};
}

}  // namespace viewgate
