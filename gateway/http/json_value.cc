#include "gateway/http/json_value.h"

#include "gateway/http/json_string.h"

namespace viewgate {

JsonValue::JsonValue(std::string_view text) : text_(JsonString(text)) {}

JsonValue JsonValue::Object(const std::vector<Member>& members) {
  JsonValue object;
  for (const auto& [key, value] : members) object.Append(JsonString(key) + ":" + value.text_);
  return std::move(object).Enclose('{', '}');
}

JsonValue JsonValue::Array(const std::vector<std::string>& texts) {
  return Array(texts, [](const std::string& text) { return JsonValue(text); });
}

void JsonValue::Append(std::string_view item) {
  if (!text_.empty()) text_ += ',';
  text_ += item;
}

JsonValue JsonValue::Enclose(char open, char close) && {
  text_.insert(0, 1, open);
  text_ += close;
  return std::move(*this);
}

}  // namespace viewgate
