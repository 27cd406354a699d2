#pragma once

#include <cstddef>

#include "hype/answer/output.h"
#include "hype/answer/selected_nodes.h"

namespace viewgate {

// Writes XML as JSON strings and pointers with commas between them, and follows the buffer that a
// client decodes them into.
class PartWriter final : private ByteSink {
 public:
  explicit PartWriter(Output& json) : json_(json), xml_(*this) {}

  Output& xml() { return xml_; }

  // The place of the next byte, with no length.
  Placement position() const { return {buffer_, xml_.size() + pointed_ - buffer_begin_}; }
  void StartBuffer(size_t index);

  // Whether a pointer would be longer than the bytes that it stands for.
  static bool IsShorterThanPointer(const Placement& bytes);
  void AddPointer(const Placement& bytes);

  // Ends a list of parts.
  void Finish();

 private:
  enum class Last { kNothing, kOpenString, kPointer };

  void Write(std::string_view bytes) override;

  Output& json_;
  Output xml_;
  Last last_ = Last::kNothing;
  size_t buffer_ = 0;
  size_t buffer_begin_ = 0;
  size_t pointed_ = 0;
};

}  // namespace viewgate
