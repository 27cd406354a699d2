#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gateway/client/batch.h"

namespace viewgate {

// All that decides the bytes of a whole answer, for one caller of one view.
struct AnswerRequest {
  std::string query;
  QueryBindings bindings{};
  std::string format = "json";
};

// The query string that asks for it with GET. It is visible ASCII.
std::string UrlQueryOf(const AnswerRequest& request);

// Nothing unless UrlQueryOf gives that very text.
std::optional<AnswerRequest> ReadUrlQuery(std::string_view text);

}  // namespace viewgate
