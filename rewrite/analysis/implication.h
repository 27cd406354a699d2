#pragma once

#include <cstddef>
#include <span>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// True only if `filter` passes at every node where all of `facts` do. False means that this was not
// shown within a fixed number of steps. None of them may count positions. A parameter or variable
// has one value throughout.
bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter);

// The same within `steps`, from which it takes what it spends, so that calls can share a budget. A
// step of a path costs about a hundred.
bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter, size_t& steps);

}  // namespace viewgate
