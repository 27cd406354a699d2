#include "gateway/http/json_string.h"

#include <fmt/core.h>

#include <cstdint>

#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

bool IsPlainAscii(char32_t c) { return c >= ' ' && c < 0x7F && c != '"' && c != '\\'; }

// Controls, separators of lines and paragraphs, and what reorders text on a screen.
bool IsActive(char32_t c) {
  return c < 0xA0 || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

void AppendCharacter(char32_t c, std::string& json) {
  if (c == '"' || c == '\\') {
    json.append({'\\', static_cast<char>(c)});
  } else if (c == '\n') {
    json += "\\n";
  } else if (IsActive(c)) {
    json += fmt::format("\\u{:04x}", static_cast<uint32_t>(c));
  } else {
    AppendUtf8(c == kInvalidCharacter ? kReplacement : c, json);
  }
}

}  // namespace

void AppendJsonString(std::string_view text, std::string& json) {
  json += '"';
  for (size_t at = 0; at < text.size();) {
    const size_t start = at;
    while (at < text.size() && IsPlainAscii(static_cast<unsigned char>(text[at]))) ++at;
    json += text.substr(start, at - start);
    if (at < text.size()) AppendCharacter(DecodeUtf8(text, at), json);
  }
  json += '"';
}

std::string JsonString(std::string_view text) {
  std::string json;
  AppendJsonString(text, json);
  return json;
}

}  // namespace viewgate
