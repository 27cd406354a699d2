#pragma once

#include <cstdint>

#include "hype/nodes/node_set.h"

namespace viewgate {

// Puts `children`, a normal list whose parents are `parents` of one path, in view order. Gives
// where each parent's children begin, and then their end.
Vector<uint32_t> SortIntoFamilies(const ViewPaths& paths, RowRange parents, NodeList& children);

}  // namespace viewgate
