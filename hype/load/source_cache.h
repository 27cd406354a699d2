#pragma once

#include <filesystem>
#include <functional>

#include "hype/load/load_source.h"

namespace viewgate {

// Gives what `parse` would for `options`, from the cache in `folder` if that is current. Otherwise
// it calls `parse` and keeps the result, or adds a warning if it cannot. Throws only what `parse`
// does.
LoadedSource LoadThroughCache(const std::filesystem::path& folder, const SourceOptions& options,
                              const std::function<LoadedSource()>& parse);

}  // namespace viewgate
