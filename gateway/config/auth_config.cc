#include "gateway/config/auth_config.h"

#include "gateway/auth/https_get.h"
#include "gateway/auth/provider_keys.h"
#include "gateway/auth/token_verifier.h"
#include "gateway/config/users_file.h"
#include "hype/load/text_file.h"

namespace viewgate {
namespace {

// How long a load waits for the provider. A reload holds back revocations while it does.
constexpr std::chrono::milliseconds kStartPatience(3000);
constexpr std::chrono::milliseconds kReloadPatience(500);

ProviderSettings ReadProvider(const Yaml& jwt) {
  ProviderSettings provider;
  if (const auto url = jwt.Find("jwks_url")) {
    provider.jwks_url = url->Text();
    if (!IsHttpsUrl(url->Text())) url->Fail("'jwks_url' must be an https URL, with no user name");
  } else if (const Yaml issuer = jwt.Get("issuer"); !IsHttpsUrl(issuer.Text())) {
    issuer.Fail("to discover its keys, 'issuer' must be an https URL",
                "or say where they are, with 'jwks_url' or 'jwks_file'");
  }
  if (const auto file = jwt.Find("ca_file")) provider.ca_file = file->Path();
  if (const auto time = jwt.Find("refresh_seconds")) {
    provider.refresh_every = ProviderSettings::Seconds(time->Number(0.1, 86400));
  }
  if (const auto time = jwt.Find("refetch_seconds")) {
    provider.refetch_after = ProviderSettings::Seconds(time->Number(0.1, 86400));
  }
  return provider;
}

JwtSettings ReadJwt(const Yaml& jwt) {
  jwt.AllowKeys({"issuer", "audience", "groups_claim", "clock_skew_seconds", "jwks_file",
                 "jwks_url", "ca_file", "refresh_seconds", "refetch_seconds"});
  JwtSettings settings{.issuer = jwt.Get("issuer").Text(),
                       .audiences = jwt.Get("audience").Texts()};
  if (settings.audiences.empty()) jwt.Get("audience").Fail("'audience' is empty");
  if (const auto claim = jwt.Find("groups_claim")) settings.groups_claim = claim->Text();
  if (const auto skew = jwt.Find("clock_skew_seconds")) {
    settings.clock_skew = std::chrono::seconds(skew->WholeNumber(0, 300));
  }
  const auto file = jwt.Find("jwks_file");
  if (!file) {
    settings.provider = ReadProvider(jwt);
    return settings;
  }
  settings.jwks_file = file->Path();
  for (const std::string key : {"jwks_url", "ca_file", "refresh_seconds", "refetch_seconds"}) {
    if (const auto value = jwt.Find(key))
      value->Fail("give 'jwks_file' or '" + key + "', not both");
  }
  return settings;
}

// The same provider's keys carry over, so that a reload during an outage loses none.
std::shared_ptr<KeySource> LoadProviderKeys(const JwtSettings& jwt, const Identities* previous) {
  if (jwt.provider.ca_file) CheckAuthorities(*jwt.provider.ca_file);
  std::shared_ptr<ProviderKeys> keys;
  if (previous != nullptr && previous->tokens != nullptr) {
    const JwtSettings& old = previous->tokens->settings();
    if (old.issuer == jwt.issuer && old.provider.jwks_url == jwt.provider.jwks_url) {
      keys = std::dynamic_pointer_cast<ProviderKeys>(previous->tokens->keys());
    }
  }
  if (keys != nullptr) {
    keys->Refresh(jwt.provider, kReloadPatience);
    return keys;
  }
  keys = std::make_shared<ProviderKeys>(jwt.issuer, jwt.provider);
  keys->Refresh(jwt.provider, kStartPatience);
  if (keys->Current()->keys.empty() && previous != nullptr && previous->tokens != nullptr &&
      !previous->tokens->keys()->Current()->keys.empty()) {
    throw InputError(
        Diagnostic{.message = "the new identity provider gave no keys, so the old ones stay",
                   .hint = "check 'auth.jwt'; to accept no token at all, remove it"});
  }
  return keys;
}

std::shared_ptr<const TokenVerifier> LoadVerifier(const JwtSettings& jwt,
                                                  const Identities* previous,
                                                  std::vector<Diagnostic>& warnings) {
  if (!jwt.jwks_file) {
    return std::make_shared<const TokenVerifier>(jwt, LoadProviderKeys(jwt, previous));
  }
  KeySet keys = ParseKeySet(ReadTextFile(*jwt.jwks_file), jwt.jwks_file->string());
  warnings = keys.warnings;
  return std::make_shared<const TokenVerifier>(jwt, std::make_shared<FixedKeys>(std::move(keys)));
}

}  // namespace

AuthConfig ReadAuthConfig(const Yaml& auth) {
  auth.AllowKeys({"users_file", "jwt"});
  AuthConfig config;
  if (const auto file = auth.Find("users_file")) config.users_file = file->Path();
  if (const auto jwt = auth.Find("jwt")) config.jwt = ReadJwt(*jwt);
  if (!config.users_file && !config.jwt) auth.Fail("'auth' needs 'users_file', 'jwt' or both");
  return config;
}

Identities LoadIdentities(const AuthConfig& config, const Identities* previous) {
  Identities next;
  try {
    if (config.users_file) {
      next.users = std::make_shared<const UserDirectory>(ReadUsers(Yaml::Load(*config.users_file)));
    }
  } catch (const InputError& error) {
    if (previous == nullptr) throw;
    next.users = previous->users;
    next.faults = error.diagnostics();
  }
  try {
    if (config.jwt) next.tokens = LoadVerifier(*config.jwt, previous, next.warnings);
  } catch (const InputError& error) {
    if (previous == nullptr) throw;
    next.tokens = previous->tokens;
    next.faults.insert(next.faults.end(), error.diagnostics().begin(), error.diagnostics().end());
  }
  return next;
}

}  // namespace viewgate
