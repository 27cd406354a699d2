#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace viewgate {

// JSON for a report, built from the inside out. It only writes, which spares each command the
// parsing library's header.
class JsonValue {
 public:
  using Member = std::pair<std::string_view, JsonValue>;

  // NOLINTBEGIN(google-explicit-constructor)
  JsonValue(std::string_view text);
  JsonValue(const std::string& text) : JsonValue(std::string_view(text)) {}
  JsonValue(const char* text) : JsonValue(std::string_view(text)) {}
  JsonValue(size_t number) : text_(std::to_string(number)) {}
  JsonValue(bool truth) : text_(truth ? "true" : "false") {}

  template <typename Value>
  JsonValue(const std::optional<Value>& value) : text_(value ? JsonValue(*value).text_ : "null") {}
  // NOLINTEND(google-explicit-constructor)

  static JsonValue Object(const std::vector<Member>& members);

  // `convert` makes each item a JsonValue, or something that converts to one.
  template <typename Items, typename Convert>
  static JsonValue Array(const Items& items, Convert convert) {
    JsonValue array;
    for (const auto& item : items) array.Append(JsonValue(convert(item)).text_);
    return std::move(array).Enclose('[', ']');
  }

  static JsonValue Array(const std::vector<std::string>& texts);

  const std::string& text() const { return text_; }

 private:
  JsonValue() = default;

  void Append(std::string_view item);
  JsonValue Enclose(char open, char close) &&;

  std::string text_;
};

}  // namespace viewgate
