#pragma once

// Which parts of an expression an automaton can run, and what they need of their context.

#include <optional>
#include <span>
#include <vector>

#include "rewrite/syntax/ast.h"

namespace viewgate {

bool IsDownward(Axis axis);
bool IsSideways(Axis axis);  // The sibling axes, following and preceding.

// Whether `test` holds of an expression or of any part of it.
bool AnyWithin(const Expr& expr, bool (*test)(const Expr&));

// `.`, and the step that `//` stands for.
bool IsBareStep(const Expr& expr, Axis axis);
ExprPtr BareStep(Axis axis, std::vector<ExprPtr> predicates = {});

// Whether a downward path can select the node that it starts from, if its filters pass.
bool CanStay(const Expr& path);

// False for what is computed from literals, parameters and variables alone.
bool DependsOnData(const ExprPtr& expr);

// Whether a predicate's truth depends on the node's position, or on how many nodes there are.
bool IsPositional(const Expr& predicate);
bool AnyPositional(std::span<const ExprPtr> predicates);

// `path op constant`, whichever way round it was written. The constant is a literal, a parameter or
// a variable, and not a boolean.
struct ConstantComparison {
  ExprPtr path;
  Comparator op;
  ExprPtr constant;
};
std::optional<ConstantComparison> AsConstantComparison(const Expr& expr);

// Whether an expression lies wholly within regular XPath with comparisons to constants.
bool IsAutomatonPath(const Expr& expr);
bool IsAutomatonFilter(const Expr& expr);

}  // namespace viewgate
