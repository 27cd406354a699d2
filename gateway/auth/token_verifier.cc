#include "gateway/auth/token_verifier.h"

#include "gateway/auth/credential_error.h"

namespace viewgate {
namespace {

constexpr size_t kCacheBytes = size_t{32} << 20;

}  // namespace

TokenVerifier::TokenVerifier(JwtSettings settings, std::shared_ptr<KeySource> keys)
    : settings_(std::move(settings)), keys_(std::move(keys)), cache_(kCacheBytes) {}

std::shared_ptr<const Caller> TokenVerifier::Verify(std::string_view token,
                                                    const std::string& hash) const {
  using Clock = std::chrono::system_clock;
  std::shared_ptr<const KeySet> keys = keys_->Current();
  if (auto caller = cache_.Find(hash, keys, Clock::now())) return caller;

  const Jwt jwt(token);
  if (!jwt.IsSignedBy(*keys)) {
    std::shared_ptr<const KeySet> newer = keys_->AfterMiss();
    if (newer == keys || !jwt.IsSignedBy(*newer)) throw CredentialError(jwt.WhyNotSignedBy(*newer));
    keys = std::move(newer);
  }
  Jwt::Grant grant = jwt.CheckClaims(settings_, Clock::now());
  auto caller = std::make_shared<const Caller>(std::move(grant.caller));
  cache_.Add(hash, {.caller = caller, .expires = grant.expires, .keys = keys});
  return caller;
}

}  // namespace viewgate
