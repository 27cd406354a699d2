#pragma once

// Making a syntax tree from parts of another. Spans carry over, so that errors keep their places.

#include <span>
#include <vector>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// `expr` with `parts` in place of its Subexpressions. A list may be shorter than it was. A path,
// set operation, `and` or `or` with one part left is that part, as is a base with no filter left.
ExprPtr WithSubexpressions(const Expr& expr, std::vector<ExprPtr> parts);

// One or more steps, as a path.
ExprPtr PathOf(std::span<const ExprPtr> steps);

}  // namespace viewgate
