#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "hype/answer/output.h"

namespace viewgate {

// Writes the records of RFC 4180, cell by cell. Text that a spreadsheet would take for a formula
// gets an apostrophe in front.
class CsvRecords {
 public:
  explicit CsvRecords(Output& output) : output_(output) {}

  // An absent cell is blank, and an empty one is "".
  void AddCell(std::optional<std::string_view> text);
  void EndRecord();

 private:
  Output& output_;
  size_t cells_ = 0;
  bool is_blank_ = true;
};

}  // namespace viewgate
