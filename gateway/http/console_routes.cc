#include "gateway/http/console_routes.h"

#include <absl/strings/str_join.h>

#include "gateway/console/assets.h"
#include "gateway/http/target.h"

namespace viewgate {
namespace {

// With no Trusted Types policy allowed, the browser lets no script turn a string into markup.
constexpr std::string_view kConsolePolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'";

const ConsoleAsset* AssetAt(const std::vector<std::string>& segments) {
  const std::string path = absl::StrJoin(segments.begin() + 1, segments.end(), "/");
  return FindConsoleAsset(path.empty() ? "index.html" : path);
}

}  // namespace

bool IsConsolePath(const std::vector<std::string>& segments) {
  return !segments.empty() && segments.front() == "console" && AssetAt(segments) != nullptr;
}

Response GetConsole(Exchange& exchange) {
  const std::vector<std::string> segments = PathSegments(exchange.request.target);
  // The page's links are relative to its folder.
  if (segments.size() == 1) return {.status = 308, .headers = {{"Location", "/console/"}}};
  const ConsoleAsset& asset = *AssetAt(segments);
  return {.content_type = asset.content_type,
          .body = std::string(asset.bytes),
          .headers = {{"Content-Security-Policy", std::string(kConsolePolicy)},
                      {"Cross-Origin-Opener-Policy", "same-origin"},
                      {"Referrer-Policy", "no-referrer"}}};
}

}  // namespace viewgate
