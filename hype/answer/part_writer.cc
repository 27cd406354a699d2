#include "hype/answer/part_writer.h"

namespace viewgate {
namespace {

constexpr size_t kPunctuation = std::string_view("[,,]").size();

size_t CountDigits(size_t number) {
  size_t digits = 1;
  for (; number >= 10; number /= 10) ++digits;
  return digits;
}

}  // namespace

void PartWriter::StartBuffer(size_t index) {
  buffer_ = index;
  buffer_begin_ = xml_.size() + pointed_;
}

bool PartWriter::IsShorterThanPointer(const Placement& bytes) {
  return bytes.length < kPunctuation + CountDigits(bytes.buffer) + CountDigits(bytes.offset) +
                            CountDigits(bytes.length);
}

void PartWriter::AddPointer(const Placement& bytes) {
  xml_.Flush();
  if (last_ == Last::kOpenString) json_.Add('"');
  if (last_ != Last::kNothing) json_.Add(',');
  json_.Add('[');
  json_.AddNumber(bytes.buffer);
  json_.Add(',');
  json_.AddNumber(bytes.offset);
  json_.Add(',');
  json_.AddNumber(bytes.length);
  json_.Add(']');
  last_ = Last::kPointer;
  pointed_ += bytes.length;
}

void PartWriter::Finish() {
  xml_.Flush();
  if (last_ == Last::kOpenString) json_.Add('"');
  last_ = Last::kNothing;
}

void PartWriter::Write(std::string_view bytes) {
  if (last_ == Last::kPointer) json_.Add(',');
  if (last_ != Last::kOpenString) json_.Add('"');
  last_ = Last::kOpenString;
  json_.AddEscaped(bytes, Escape::kJsonString);
}

}  // namespace viewgate
