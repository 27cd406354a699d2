#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace viewgate {

// An answer cannot be written as a table. Both texts come from the view alone, so a caller may
// read them.
class NotFlat : public std::runtime_error {
 public:
  NotFlat(const std::string& why, std::string hint)
      : std::runtime_error("the answer is not flat: " + why), hint_(std::move(hint)) {}

  const std::string& hint() const { return hint_; }

 private:
  std::string hint_;
};

}  // namespace viewgate
