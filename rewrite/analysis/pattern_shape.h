#pragma once

// Tree patterns: paths and filters of child and descendant steps, names, `*`, branches and `and`.

#include "rewrite/syntax/ast.h"

namespace viewgate {

// For a relative path or a filter.
bool IsTreePattern(const ExprPtr& expr);

// Whether a tree pattern has no branch.
bool IsLinear(const ExprPtr& pattern);

// A filter with the same truth, in which a run of bare `*` steps that has one descendant edge, or
// that ends the path, has no other kind. Such a run sets only a least distance. A homomorphism from
// a linear pattern in this form exists whenever another pattern implies it.
ExprPtr WithLooseWildcards(const ExprPtr& filter);

}  // namespace viewgate
