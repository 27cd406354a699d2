#include "policy/dtd/text_cursor.h"

#include <utility>

#include "rewrite/base/unicode.h"

namespace viewgate {

size_t TextCursor::OffsetOf(size_t line, size_t utf16_column) {
  if (std::pair(line, utf16_column) < std::pair(line_, column_)) *this = TextCursor(text_);
  while (offset_ < text_.size()) {
    if (line_ >= line && (column_ >= utf16_column || text_[offset_] == '\n')) break;
    const char32_t character = DecodeUtf8(text_, offset_);
    column_ += character > 0xFFFF ? 2 : 1;
    if (character == '\n') {
      ++line_;
      column_ = 1;
    }
  }
  return offset_;
}

}  // namespace viewgate
