#pragma once

// The two encodings of a batch that send a view element only once. Each writes one JSON object and
// a newline as it goes, with no copy of the XML. They throw LimitExceeded.

#include <span>

#include "hype/answer/output.h"
#include "hype/view/view_tree.h"

namespace viewgate {

using BatchNodes = std::span<const NodeSet* const>;  // One set for each query.

void WriteSeparate(ViewTree& tree, BatchNodes answers, Output& output);
void WriteEmbedded(ViewTree& tree, BatchNodes answers, Output& output);

}  // namespace viewgate
