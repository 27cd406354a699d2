#pragma once

// Runs queries on a specimen, so that no counterexample rests on the reasoning that suggested it.

#include <vector>

#include "rewrite/analysis/counterexample/specimen.h"
#include "rewrite/analysis/matching/effort.h"
#include "rewrite/syntax/ast.h"

namespace viewgate {

// False if the query has a variable, a parameter, or a function that a trial lacks.
bool CanTry(const Expr& query);

// The nodes that the query selects from the root element, in order. Throws OutOfSteps.
std::vector<size_t> Try(const Expr& query, const Specimen& specimen, Effort& effort);

}  // namespace viewgate
