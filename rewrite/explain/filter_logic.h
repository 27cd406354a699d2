#pragma once

// Builds filters, with true() and false() folded away.

#include <optional>
#include <vector>

#include "rewrite/syntax/ast.h"

namespace viewgate {

ExprPtr Truth(bool truth);
std::optional<bool> ConstantTruth(const Expr& filter);

ExprPtr Connected(Logical::Operator op, const std::vector<ExprPtr>& filters);
ExprPtr Negated(const ExprPtr& filter);

}  // namespace viewgate
