#include "gateway/cli/client/minimal_views_plan.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "gateway/cli/output.h"
#include "gateway/client/minimal_views.h"
#include "gateway/client/server_refusal.h"

namespace viewgate {
namespace {

// Refusals that the original queries may not meet. The server's limits can be below the defaults.
constexpr auto kFaultsOfTheViews = std::to_array<std::string_view>(
    {"too_many_queries", "query_too_long", "query_too_deep", "body_too_large", "time_limit",
     "memory_limit", "answer_too_large"});

DecodedBatch FetchViews(const BatchFetcher& fetch, const BatchQueries& views) {
  try {
    return fetch(views);
  } catch (const ServerRefusal& refusal) {
    // An error that names a query names a view, which the user did not write.
    if (!refusal.query() &&
        std::count(kFaultsOfTheViews.begin(), kFaultsOfTheViews.end(), refusal.code()) == 0) {
      throw;
    }
    throw NoViewPlan("the server refused the views (" + refusal.code() + ")");
  }
}

}  // namespace

std::optional<DecodedBatch> FetchByMinimalViews(RemoteView& view, const BatchQueries& batch,
                                                const BatchFetcher& fetch, PlanDisplay display) {
  try {
    const std::string dtd = view.FetchDtd();
    const MinimalViewsBatch planned(batch, dtd, view.FetchSummary().namespaces);
    if (display == PlanDisplay::kShown) Tell(Describe(planned.plan()));
    DecodedBatch answers = FetchViews(fetch, planned.views());
    // After a reload, a view that the old DTD ruled out may hold answers.
    if (view.FetchDtd() != dtd) throw NoViewPlan("the view's DTD changed meanwhile");
    return planned.Extract(std::move(answers), view.client().settings().answer_bytes);
  } catch (const NoViewPlan& reason) {
    Tell(Render(
        {.message = std::string("using pointers in place of minimal views: ") + reason.what(),
         .severity = Severity::kWarning}));
    return std::nullopt;
  }
}

}  // namespace viewgate
