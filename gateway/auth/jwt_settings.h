#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace viewgate {

// Where an identity provider publishes its keys, and how often to ask for them.
struct ProviderSettings {
  using Seconds = std::chrono::duration<double>;

  std::string jwks_url{};                          // Empty: discover it from the issuer.
  std::optional<std::filesystem::path> ca_file{};  // Else the system's authorities.
  Seconds refresh_every{60};
  Seconds refetch_after{5};  // The least time between two fetches that tokens cause.

  bool operator==(const ProviderSettings&) const = default;
};

struct JwtSettings {
  std::string issuer{};
  std::vector<std::string> audiences{};  // A token must be for one of them.
  std::string groups_claim = "groups";
  std::chrono::seconds clock_skew{30};
  std::optional<std::filesystem::path> jwks_file{};  // Else the keys come from `provider`.
  ProviderSettings provider{};

  bool operator==(const JwtSettings&) const = default;
};

}  // namespace viewgate
