#pragma once

#include <cstddef>

#include "hype/nodes/node_batches.h"

namespace viewgate {

// Visits up to `limit` nodes of `set` in the view's document order, after the first `offset`. It
// orders little more of the set than that needs.
void VisitInViewOrder(const ViewPaths& paths, const NodeSet& set, size_t offset, size_t limit,
                      BatchVisitor visit);

// `nodes` must be normal.
void SortInViewOrder(const ViewPaths& paths, NodeList& nodes);
ViewNode FirstInViewOrder(const ViewPaths& paths, NodeSpan nodes);

}  // namespace viewgate
