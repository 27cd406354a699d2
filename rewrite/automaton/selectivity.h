#pragma once

#include <span>
#include <vector>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// Filters that must all hold, with those likely to pass the fewest nodes first, and any that no
// automaton can run last. The guess is from their form alone: statistics of the source would make a
// query's time depend on which values are hidden in it.
std::vector<ExprPtr> MostSelectiveFirst(std::span<const ExprPtr> filters);

}  // namespace viewgate
