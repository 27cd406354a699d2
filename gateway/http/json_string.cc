#include "gateway/http/json_string.h"

#include <nlohmann/json.hpp>

namespace viewgate {

std::string JsonString(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', /*ensure_ascii=*/false,
                                   nlohmann::json::error_handler_t::replace);
}

}  // namespace viewgate
