#pragma once

#include <string>
#include <vector>

#include "gateway/config/yaml.h"

namespace viewgate {

struct CorsConfig {
  std::vector<std::string> origins{};  // As browsers write them, or "*".
};

// Reads `cors:`. Throws InputError.
CorsConfig ReadCorsConfig(const Yaml& map);

}  // namespace viewgate
