#include "policy/dtd/dtd_place.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

bool ContinuesName(char byte) {
  const auto c = static_cast<unsigned char>(byte);
  return c >= 0x80 || c == ':' || c == '!' || c == '#' || IsNameCharacter(c);
}

}  // namespace

std::string_view DtdPlace::Text() const {
  return std::string_view(file->text).substr(span.begin, span.end - span.begin);
}

std::string DtdPlace::Describe() const {
  const Diagnostic located = Diagnose("");
  return fmt::format("{}:{}", located.file, located.line);
}

DtdPlace DtdPlace::Part(Span part) const {
  return {file,
          {std::min(span.begin + part.begin, span.end), std::min(span.begin + part.end, span.end)}};
}

DtdPlace DtdPlace::OfName(std::string_view name) const {
  const std::string_view text = Text();
  for (size_t at = 0; (at = text.find(name, at)) != std::string_view::npos; ++at) {
    const size_t end = at + name.size();
    if (at > 0 && ContinuesName(text[at - 1])) continue;
    if (end == text.size() || !ContinuesName(text[end])) return Part({at, end});
  }
  return *this;
}

Diagnostic DtdPlace::Diagnose(std::string message, std::string hint) const {
  return Locate({std::move(message), std::move(hint), file->origin.path.string()}, file->text,
                span);
}

}  // namespace viewgate
