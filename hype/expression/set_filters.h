#pragma once

#include <optional>

#include "hype/expression/evaluator.h"

namespace viewgate {

// Those of `nodes` that pass `test`, which does not count positions.
NodeSet NodesThatPass(Evaluator& evaluator, const Op& test, const NodeSet& nodes);

// Those that `predicates` keep, where each node counts among its siblings in the set. Nothing
// unless the predicates keep one range and siblings share their path, when no list of nodes is
// needed.
std::optional<NodeSet> NodesAtPositions(Evaluator& evaluator, const Predicates& predicates,
                                        const NodeSet& nodes);

}  // namespace viewgate
