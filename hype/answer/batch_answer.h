#pragma once

#include <cstddef>
#include <memory>

#include "hype/answer/byte_sink.h"

namespace viewgate {

class Evaluation;

enum class BatchEncoding { kPlain, kSeparate, kEmbedded };

// The nodes that each query of a batch selects. Like Answer, it keeps its source, view and queries
// alive, and one thread at a time may use it.
class BatchAnswer {
 public:
  explicit BatchAnswer(std::unique_ptr<Evaluation> evaluation);
  BatchAnswer(BatchAnswer&&) noexcept;
  ~BatchAnswer();

  // The number of nodes in all the answers.
  size_t count() const;

  // Writes one JSON object, and a newline. Throws LimitExceeded.
  void Write(BatchEncoding encoding, ByteSink& sink);

  // Puts each answer's nodes in view order, as Write does first, and says how many there are.
  size_t Order();

 private:
  std::unique_ptr<Evaluation> evaluation_;
};

}  // namespace viewgate
