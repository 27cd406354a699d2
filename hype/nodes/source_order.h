#pragma once

#include "hype/nodes/node_batches.h"

namespace viewgate {

// Gives `page` the `count` nodes of `set` in the order of their source nodes, until it is done.
// Nodes made from one source node come in the order of their paths.
void VisitInSourceOrder(const ViewPaths& paths, const NodeSet& set, size_t count, PageCutter& page);

}  // namespace viewgate
