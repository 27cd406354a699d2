#include "rewrite/base/xml_escape.h"

#include <fmt/core.h>

#include "rewrite/base/unicode.h"

namespace viewgate {

std::string XmlEscaped(std::string_view text) {
  std::string escaped;
  for (size_t at = 0; at < text.size();) {
    const size_t begin = at;
    const char32_t c = DecodeUtf8(text, at);
    const std::string_view bytes = text.substr(begin, at - begin);
    if (c == '<' || c == '>') {
      escaped += c == '<' ? "&lt;" : "&gt;";
    } else if (c == '&' || c == '"') {
      escaped += c == '&' ? "&amp;" : "&quot;";
    } else if (c == '\t' || c == '\n' || c == '\r') {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += FindNonXmlCharacter(bytes) ? "\uFFFD" : bytes;
    }
  }
  return escaped;
}

}  // namespace viewgate
