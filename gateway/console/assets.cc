#include "gateway/console/assets.h"

#include <algorithm>
#include <array>

namespace viewgate {
namespace {

using std::string_view_literals::operator""sv;

constexpr auto kConsoleAssets = std::to_array<ConsoleAsset>({
#include "embedded/console_assets.inc"
});

}  // namespace

const ConsoleAsset* FindConsoleAsset(std::string_view path) {
  const auto* found = std::ranges::find(kConsoleAssets, path, &ConsoleAsset::path);
  return found == kConsoleAssets.end() ? nullptr : found;
}

}  // namespace viewgate
