#pragma once

#include <cstddef>
#include <string>

#include "rewrite/base/diagnostic.h"

namespace viewgate {

// The server sent what no gateway would.
[[noreturn]] inline void RefuseResponse(const std::string& fault) {
  throw InputError(Diagnostic{"the server's response is not valid: " + fault});
}

[[noreturn]] inline void RefuseSize(size_t greatest_bytes) {
  throw InputError(Diagnostic{
      "the server's response expands to more than " + std::to_string(greatest_bytes) + " bytes",
      "ask for less, or raise --answer-bytes"});
}

}  // namespace viewgate
