#include "gateway/config/auth_config.h"

#include "gateway/config/users_file.h"

namespace viewgate {

AuthConfig ReadAuthConfig(const Yaml& auth) {
  auth.RefuseUnsupportedKeys({"jwt"});
  auth.AllowKeys({"users_file"});
  return {.users_file = auth.Get("users_file").Path()};
}

Identities LoadIdentities(const AuthConfig& config, const Identities* previous) {
  Identities next;
  try {
    next.users = std::make_shared<const UserDirectory>(ReadUsers(Yaml::Load(*config.users_file)));
  } catch (const InputError& error) {
    if (previous == nullptr) throw;
    next.users = previous->users;
    next.faults = error.diagnostics();
  }
  return next;
}

}  // namespace viewgate
