#pragma once

#include "hype/load/load_source.h"

namespace viewgate {

// A loaded source, and what it was loaded from.
struct ServedSource {
  SourceOptions options;  // With the files that its patterns matched.
  LoadedSource loaded;
};

// Whether loading from `options` now would give the same again.
bool IsUpToDate(const ServedSource& source, const SourceOptions& options);

}  // namespace viewgate
