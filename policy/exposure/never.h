#pragma once

// Proves a view's `never` lines. With a source, a proof covers every source that has no label path
// but its. With none, it covers every source. Filters are assumed to pass.

#include <optional>
#include <vector>

#include "policy/exposure/example.h"

namespace viewgate {

struct Breach {
  Example example;
  Diagnostic diagnostic;  // An error at the `never`, with the example as its notes, and a mend.
};

struct NeverVerdict {
  Citation claim;
  std::optional<Breach> breach{};
  bool matches_nothing = false;  // In the source.
};

// One verdict for each `never`, in order. `source` may be null. Throws InputError if the view is
// too large to decide.
std::vector<NeverVerdict> JudgeNevers(const ViewFile& view, const Store* source);

// Throws InputError with every breach.
void ProveNevers(const ViewFile& view, const Store* source);

}  // namespace viewgate
