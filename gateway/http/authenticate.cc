#include "gateway/http/authenticate.h"

#include "gateway/http/problem.h"

namespace viewgate {
namespace {

constexpr std::string_view kScheme = "bearer ";

[[noreturn]] void Refuse(std::string reason) {
  throw Refusal(Problem{.code = ErrorCode::kUnauthorized,
                        .detail = "the request has no valid credential",
                        .hint = "send the header 'Authorization: Bearer KEY'",
                        .headers = {{"WWW-Authenticate", "Bearer realm=\"viewgate\""}},
                        .reason = std::move(reason)});
}

}  // namespace

std::shared_ptr<const Caller> Authenticate(const Request& request, const Snapshot& snapshot) {
  const auto header = request.Find("authorization");
  if (!header) Refuse("no credential");
  const std::string_view value = *header;
  if (LowerCase(value.substr(0, kScheme.size())) != kScheme) Refuse("not a bearer credential");
  auto caller = snapshot.users.FindByKey(TrimSpace(value.substr(kScheme.size())));
  if (caller == nullptr) Refuse("unknown API key");
  return caller;
}

}  // namespace viewgate
