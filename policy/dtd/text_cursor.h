#pragma once

#include <cstddef>
#include <string_view>

namespace viewgate {

// Turns Xerces's lines and columns into offsets in a text with LF line ends. It is quick when they
// come in order. The text must outlive it.
class TextCursor {
 public:
  explicit TextCursor(std::string_view text) : text_(text) {}

  size_t OffsetOf(size_t line, size_t utf16_column);

 private:
  std::string_view text_;
  size_t offset_ = 0;
  size_t line_ = 1;
  size_t column_ = 1;
};

}  // namespace viewgate
