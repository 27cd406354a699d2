#pragma once

#include <span>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// True only if `filter` passes at every node where all of `facts` do. False means that this was not
// shown. None of them may count positions. A parameter or variable has one value throughout.
bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter);

}  // namespace viewgate
