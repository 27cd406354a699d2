#include "gateway/config/cors_config.h"

#include <re2/re2.h>

namespace viewgate {
namespace {

// Origins are compared byte for byte, so one in any other form would silently match nothing.
std::string ReadOrigin(const Yaml& value) {
  const std::string& origin = value.Text();
  if (origin == "*") return origin;
  if (!RE2::FullMatch(origin, R"([a-z][a-z0-9+.-]*://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[1-9]\d*)?)")) {
    value.Fail("an origin must be SCHEME://HOST or SCHEME://HOST:PORT",
               "write it in lower-case ASCII, with no wildcard, path or final '/'");
  }
  if (RE2::FullMatch(origin, "https://.*:443|http://.*:80")) {
    value.Fail("browsers leave the default port out of an origin", "remove the port");
  }
  return origin;
}

}  // namespace

CorsConfig ReadCorsConfig(const Yaml& map) {
  map.AllowKeys({"origins"});
  CorsConfig cors;
  for (const Yaml& item : map.Get("origins").Items()) cors.origins.push_back(ReadOrigin(item));
  return cors;
}

}  // namespace viewgate
