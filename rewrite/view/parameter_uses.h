#pragma once

#include <vector>

#include "rewrite/view/view_graph.h"

namespace viewgate {

// What a view's annotations ask of its parameters. It is checked before any data is read, so that a
// refusal cannot depend on what is hidden.
struct ParameterUses {
  std::vector<NumericUse> numeric;  // For each of the definition's parameters.
  std::vector<ExprPtr> patterns;    // A call to matches('', ...) for each computed pattern.
};

ParameterUses FindParameterUses(const ViewDefinition& definition);

}  // namespace viewgate
