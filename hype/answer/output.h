#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include <string_view>

#include "hype/answer/byte_sink.h"

namespace viewgate {

enum class Escape { kXmlText, kXmlAttribute, kJsonString };

// Gathers small pieces into large writes.
class Output {
 public:
  explicit Output(ByteSink& sink) : sink_(sink) {}

  void Add(std::string_view bytes) {
    if (bytes.size() > buffer_.size() - size_) [[unlikely]] return AddAfterFlush(bytes);
    std::copy(bytes.begin(), bytes.end(), buffer_.data() + size_);
    size_ += bytes.size();
  }

  void Add(char byte) { Add({&byte, 1}); }
  void AddEscaped(std::string_view text, Escape escape);
  void Flush();

 private:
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
