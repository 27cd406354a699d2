#pragma once

// Runs queries on a specimen, so that no counterexample rests on the reasoning that suggested it.

#include <optional>
#include <vector>

#include "rewrite/analysis/counterexample/specimen.h"
#include "rewrite/analysis/matching/effort.h"
#include "rewrite/syntax/ast.h"

namespace viewgate {

// The nodes that the query selects from the root element, in order. Nothing if that depends on a
// variable, a parameter, arithmetic or a function that a trial lacks. Throws OutOfSteps.
std::optional<std::vector<size_t>> Try(const Expr& query, const Specimen& specimen, Effort& effort);

}  // namespace viewgate
