#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "gateway/auth/jwt_settings.h"
#include "gateway/auth/tls_context.h"
#include "gateway/auth/users.h"
#include "gateway/config/yaml.h"

namespace viewgate {

class TokenVerifier;

// At least one of the two is set.
struct AuthConfig {
  std::optional<std::filesystem::path> users_file{};
  std::optional<JwtSettings> jwt{};
};

// Reads the value of `auth`. Throws InputError.
AuthConfig ReadAuthConfig(const Yaml& auth);

// Everyone who may call. Cheap to copy, and any thread may use it.
struct Identities {
  std::shared_ptr<const UserDirectory> users = std::make_shared<const UserDirectory>();
  std::shared_ptr<const TokenVerifier> tokens{};             // Null if JWTs are not accepted.
  std::shared_ptr<Poco::Net::Context> client_authorities{};  // Loaded with the TLS files.
  std::vector<Diagnostic> warnings{};
  std::vector<Diagnostic> faults{};  // Why a part is still that of the previous load.
};

// Without `previous`, any fault throws InputError. With it, the users and the key set load apart:
// one that is broken stays as it was and is told of in `faults`, and the other applies.
Identities LoadIdentities(const AuthConfig& config, const Identities* previous);

}  // namespace viewgate
