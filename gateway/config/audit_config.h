#pragma once

#include <filesystem>
#include <optional>

#include "gateway/config/yaml.h"

namespace viewgate {

struct AuditConfig {
  std::optional<std::filesystem::path> file{};  // Without one, standard output.

  bool operator==(const AuditConfig&) const = default;
};

// Reads `audit:`. Throws InputError.
AuditConfig ReadAuditConfig(const Yaml& map);

}  // namespace viewgate
