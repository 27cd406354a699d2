#pragma once

#include <functional>
#include <optional>

#include "gateway/client/remote_view.h"

namespace viewgate {

enum class PlanDisplay { kHidden, kShown };

using BatchFetcher = std::function<DecodedBatch(const BatchQueries&)>;

// Answers `batch` by giving its minimal views to `fetch`. Where that cannot be done, it says why on
// standard error and gives nothing. It fails as `view` does.
std::optional<DecodedBatch> FetchByMinimalViews(RemoteView& view, const BatchQueries& batch,
                                                const BatchFetcher& fetch, PlanDisplay display);

}  // namespace viewgate
