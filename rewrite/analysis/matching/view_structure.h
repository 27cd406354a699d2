#pragma once

#include "rewrite/analysis/matching/translator.h"

namespace viewgate {

struct ViewGraph;

// A term that means the same as `query` in documents with the view's structure, and says more:
// wildcards and descendant steps become the paths that the view has, and what it lacks is false.
// Throws OutOfSteps.
TermId WithinView(Translator& translator, TermId query, const ViewGraph& view);

}  // namespace viewgate
