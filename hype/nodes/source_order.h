#pragma once

#include <cstddef>

#include "hype/nodes/node_set.h"

namespace viewgate {

// The nodes of `set` from place `begin` up to `end`, in the order of their source nodes. Nodes made
// from one source node come in the order of their paths.
NodeList InSourceOrder(const ViewPaths& paths, const NodeSet& set, size_t begin, size_t end);

}  // namespace viewgate
