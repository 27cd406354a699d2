#pragma once

#include <cstddef>

#include "hype/nodes/node_set.h"

namespace viewgate {

// Up to `limit` nodes of `set` in the view's document order, after the first `offset`. It orders no
// more of the set than that needs.
NodeList InViewOrder(const ViewPaths& paths, const NodeSet& set, size_t offset, size_t limit);

// `nodes` must be normal.
void SortInViewOrder(const ViewPaths& paths, NodeList& nodes);
ViewNode FirstInViewOrder(const ViewPaths& paths, NodeSpan nodes);

}  // namespace viewgate
