#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "policy/dtd/dtd_place.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

// Gathers what is wrong with a view, so that its author sees it all at once.
class Faults {
 public:
  // Throws InputError when there are so many that nobody would read on.
  void Add(Diagnostic fault);
  void Add(const DtdPlace& place, std::string message, std::string hint);

  // Throws InputError with all the faults, in order of place, if there is any.
  void ThrowIfAny();

 private:
  std::vector<Diagnostic> faults_;
};

// "did you mean ...?" if one of `candidates` is close to `word`, and otherwise `fallback`.
std::string SuggestOr(std::string_view word, const std::vector<std::string>& candidates,
                      std::string fallback);

}  // namespace viewgate
