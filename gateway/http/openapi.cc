#include "gateway/http/openapi.h"

namespace viewgate {
namespace {

constexpr std::string_view kOpenApi =
#include "embedded/gateway/http/openapi.json.inc"
    ;

}  // namespace

Response GetOpenApi(Exchange& /*exchange*/) {
  return {200, "application/json", std::string(kOpenApi)};
}

}  // namespace viewgate
