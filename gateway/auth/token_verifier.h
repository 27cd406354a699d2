#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "gateway/auth/token_cache.h"

namespace viewgate {

// Turns JWTs into callers. Each load of the configuration makes a new one, with an empty cache. Any
// thread may use it.
class TokenVerifier {
 public:
  TokenVerifier(JwtSettings settings, std::shared_ptr<KeySource> keys);

  // `hash` is the token's Sha256Hex. Throws CredentialError.
  std::shared_ptr<const Caller> Verify(std::string_view token, const std::string& hash) const;

  const JwtSettings& settings() const { return settings_; }
  const std::shared_ptr<KeySource>& keys() const { return keys_; }

 private:
  JwtSettings settings_;
  std::shared_ptr<KeySource> keys_;
  mutable TokenCache cache_;
};

}  // namespace viewgate
