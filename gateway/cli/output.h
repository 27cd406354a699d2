#pragma once

#include <string_view>

#include "hype/answer/byte_sink.h"

namespace viewgate {

// Standard output. A failed write throws std::system_error, so that a full disk is never a success.
// If the reader has gone, the process ends quietly.
void Print(std::string_view bytes);
void FlushOutput();

// Prints and flushes. Even a reader that has gone only makes it throw, so the caller can undo.
void PrintOrThrow(std::string_view bytes);

class OutputSink final : public ByteSink {
 public:
  void Write(std::string_view bytes) override { Print(bytes); }
};

// A message on standard error that is neither an error nor a warning.
void Tell(std::string_view lines);

}  // namespace viewgate
