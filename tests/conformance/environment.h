#pragma once

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace viewgate::model {

inline uint64_t NumberFromEnvironment(const char* name, uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoull(text);
}

// Public documents and test suites, which lie beside the project if they are there at all.
inline std::filesystem::path PublicData() { return VIEWGATE_SOURCE_DIR "/../shared/data"; }

}  // namespace viewgate::model
