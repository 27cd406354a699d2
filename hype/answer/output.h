#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <string_view>

#include "hype/answer/byte_sink.h"

namespace viewgate {

enum class Escape { kXmlText, kXmlAttribute, kJsonString };

// Gathers small pieces into large writes.
class Output {
 public:
  explicit Output(ByteSink& sink) : sink_(sink) {}

  // Each piece is a character, or converts to a string_view.
  template <typename... Pieces>
  void Add(const Pieces&... pieces) {
    if ((Bytes(pieces).size() + ...) > buffer_.size() - size_) [[unlikely]] {
      return (AddAfterFlush(Bytes(pieces)), ...);
    }
    char* to = buffer_.data() + size_;
    ((to = Copy(Bytes(pieces), to)), ...);
    size_ = static_cast<size_t>(to - buffer_.data());
  }

  void AddEscaped(std::string_view text, Escape escape);
  void Flush();

 private:
  static std::string_view Bytes(std::string_view bytes) { return bytes; }
  static std::string_view Bytes(const char& byte) { return {&byte, 1}; }

  // Most pieces are a few bytes, for which a call to memcpy costs more than the copy.
  [[gnu::always_inline]] static char* Copy(std::string_view bytes, char* to) {
    const char* from = bytes.data();
    const size_t size = bytes.size();
    if (size > 16) {
      std::memcpy(to, from, size);
    } else if (size >= 8) {
      std::memcpy(to, from, 8);
      std::memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
      std::memcpy(to, from, 4);
      std::memcpy(to + size - 4, from + size - 4, 4);
    } else if (size > 0) {
      to[0] = from[0];
      to[size / 2] = from[size / 2];
      to[size - 1] = from[size - 1];
    }
    return to + size;
  }

  void AddAfterFlush(std::string_view bytes);

  ByteSink& sink_;
  size_t size_ = 0;
  std::array<char, 16384> buffer_;
};

// Writes all that it is given as part of a JSON string.
class JsonStringSink final : public ByteSink {
 public:
  explicit JsonStringSink(Output& output) : output_(output) {}

  void Write(std::string_view bytes) override { output_.AddEscaped(bytes, Escape::kJsonString); }

 private:
  Output& output_;
};

}  // namespace viewgate
