#pragma once

#include <string_view>

namespace viewgate {

// A file of gateway/console/page, built into the program.
struct ConsoleAsset {
  std::string_view path;  // Below that folder.
  std::string_view content_type;
  std::string_view bytes;
};

// Null if there is none.
const ConsoleAsset* FindConsoleAsset(std::string_view path);

}  // namespace viewgate
