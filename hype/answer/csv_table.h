#pragma once

#include "hype/answer/formats.h"

namespace viewgate {

// A header, then a record for each node. Throws NotFlat, and does so before it writes anything.
void WriteCsvTable(ViewTree& tree, const Query& query, const NodePage& page, Output& output);

}  // namespace viewgate
