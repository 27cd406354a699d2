#include "gateway/http/api.h"

#include <fmt/core.h>

#include <algorithm>

#include "gateway/auth/digest.h"
#include "gateway/http/audit_line.h"
#include "gateway/http/authenticate.h"
#include "gateway/http/cors.h"
#include "gateway/http/log.h"
#include "gateway/http/representation.h"
#include "gateway/http/routes.h"
#include "gateway/http/transport.h"

namespace viewgate {
namespace {

// Beside the query, a URL has room for this much of path and variables.
constexpr size_t kOtherTargetBytes = 16 * 1024;
// An answer of this size needs no room of its own: the number of connections bounds them all.
constexpr size_t kSmallAnswerBytes = size_t{64} * 1024;

class NoBody final : public RequestBody {
  std::string Read(size_t /*limit*/) override { return ""; }
};

// Drawn in batches, because each call for random bytes makes a system call.
std::string NewRequestId() {
  constexpr size_t kDigits = 32;
  thread_local std::string unused;
  if (unused.empty()) unused = RandomHex(16 * kDigits);
  std::string id = unused.substr(unused.size() - kDigits);
  unused.resize(unused.size() - kDigits);
  return id;
}

Response Refuse(Exchange& exchange, Problem problem) {
  // Only the operator can mend these two, and the response does not tell the cause.
  if (problem.code == ErrorCode::kInternalError || problem.code == ErrorCode::kMissingClaim) {
    LogError(fmt::format("request {}: {}", exchange.id, problem.reason));
  }
  exchange.count.reset();
  return ToResponse(exchange.problem.emplace(std::move(problem)));
}

void AddCommonHeaders(const Exchange& exchange, Response& response) {
  response.headers.insert(response.headers.end(), {{"X-Request-Id", exchange.id},
                                                   {"Cache-Control", "private, no-cache"},
                                                   {"X-Content-Type-Options", "nosniff"}});
  // A source may hold XHTML or SVG; a browser must never run it. The console has its own policy.
  constexpr std::string_view kPolicy = "Content-Security-Policy";
  if (std::ranges::find(response.headers, kPolicy, &Header::name) == response.headers.end()) {
    response.headers.push_back({std::string(kPolicy), "default-src 'none'"});
  }
  AddCorsHeaders(exchange.request, exchange.snapshot->config.cors, response);
}

}  // namespace

Response Api::RunStages(Exchange& exchange) {
  if (auto reply = AnswerPreflight(exchange.request, exchange.snapshot->config.cors)) return *reply;
  const HttpRoute& route = FindRoute(exchange);
  if (route.access == Access::kCaller) {
    exchange.caller = Authenticate(exchange.request, exchange.snapshot->identities);
    LimitRate(exchange);
  }
  Response response = Represent(exchange.request, route.answer(exchange));
  TakeRoom(exchange, response);
  return response;
}

Response Api::Handle(const Request& request, RequestBody& body) {
  Exchange exchange = Begin(request, body);
  Response response;
  try {
    response = RunStages(exchange);
  } catch (const std::exception& error) {
    response = Refuse(exchange, ProblemOf(error));
  } catch (const ConnectionLost&) {
    Audit(exchange, nullptr);
    throw;
  }
  return Finish(exchange, std::move(response));
}

Response Api::HandleMalformed(const Request& request, const Problem& problem) {
  NoBody body;
  Exchange exchange = Begin(request, body);
  return Finish(exchange, Refuse(exchange, problem));
}

void Api::RetryAudit(const Request& probe) {
  if (!audit_failing_) return;
  NoBody body;
  const Response ready;
  Audit(Begin(probe, body), &ready);
}

Exchange Api::Begin(const Request& request, RequestBody& body) {
  return {.request = request,
          .body = body,
          .gate = gate_,
          .queries = queries_,
          .snapshot = current_.Get(),
          .id = NewRequestId()};
}

Response Api::Finish(Exchange& exchange, Response response) {
  exchange.budget.reset();
  exchange.turn.reset();
  // A refusal is held back too: which limit a query met says something of the data.
  if (!Audit(exchange, &response)) {
    response = Refuse(exchange, {.code = ErrorCode::kAuditUnavailable,
                                 .detail = "the gateway cannot record requests, so it answers none",
                                 .headers = {{"Retry-After", "5"}}});
  }
  metrics_.CountRequest(*exchange.snapshot, exchange.view_name, response.status,
                        std::chrono::steady_clock::now() - exchange.began);
  AddCommonHeaders(exchange, response);
  return response;
}

bool Api::Audit(const Exchange& exchange, const Response* response) {
  try {
    audit_.Write(AuditLine(exchange, response));
  } catch (const std::exception& error) {
    metrics_.CountAuditFailure();
    if (!audit_failing_.exchange(true)) {
      LogError(
          fmt::format("cannot write the audit log, so requests are refused: {}", error.what()));
    }
    return false;
  }
  if (audit_failing_ && audit_failing_.exchange(false)) {
    std::fputs("the audit log can be written again\n", stderr);
  }
  return true;
}

void Api::LimitRate(const Exchange& exchange) {
  const double rate = exchange.snapshot->config.limits.requests_per_second;
  if (const auto wait = rates_.Take(CallerId(*exchange.caller), rate)) {
    throw Refusal(Problem{.code = ErrorCode::kRateLimited,
                          .detail = fmt::format("you may send {} requests a second", rate),
                          .headers = {{"Retry-After", std::to_string(wait->count())}}});
  }
}

void Api::TakeRoom(const Exchange& exchange, Response& response) {
  if (!exchange.caller || response.body.size() <= kSmallAnswerBytes) return;
  response.room =
      std::make_shared<const AnswerRoom>(unsent_, CallerId(*exchange.caller), response.body.size(),
                                         exchange.snapshot->config.limits.unsent_answer_bytes);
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
