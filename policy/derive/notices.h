#pragma once

#include <cstddef>
#include <vector>

#include "policy/derive/access_graph.h"

namespace viewgate {

// A warning for each `allow` that reaches below a `deny`, for each that can show nothing, and for
// each rule that displaces the `when` of a rule for every parent. `shown` has the types of the
// shown elements other than the root.
std::vector<Diagnostic> NoticesOn(const AccessRules& rules, const Scope& scope,
                                  const RuleTable& table, const AccessGraph& graph,
                                  const ViewDefinition& types, const TypeSet& shown);

}  // namespace viewgate
