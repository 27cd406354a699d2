#include "rewrite/analysis/pattern_shape.h"

#include <algorithm>
#include <span>
#include <vector>

#include "rewrite/syntax/edit.h"
#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

// A step down, which means the same after `//` as on the descendant axis.
const Step* AsEdge(const Expr& expr) {
  const auto* step = expr.As<Step>();
  const bool down =
      step != nullptr && (step->axis == Axis::kChild || step->axis == Axis::kDescendant);
  return down && !AnyPositional(step->predicates) ? step : nullptr;
}

bool StartsWithSlashes(std::span<const ExprPtr> steps) {
  return steps.size() > 1 && IsBareStep(*steps[0], Axis::kDescendantOrSelf) &&
         AsEdge(*steps[1]) != nullptr;
}

bool AreTreePatterns(std::span<const ExprPtr> parts) {
  for (; !parts.empty(); parts = parts.subspan(1)) {
    if (!StartsWithSlashes(parts) && !IsTreePattern(parts.front())) return false;
  }
  return true;
}

std::vector<ExprPtr> LoosenEach(std::vector<ExprPtr> filters) {
  for (ExprPtr& filter : filters) filter = WithLooseWildcards(filter);
  return filters;
}

// Moves the first run of edges to `loosened`: any bare wildcards, and the edge after them.
void LoosenRun(std::span<const ExprPtr>& steps, std::vector<ExprPtr>& loosened) {
  std::vector<const Step*> run;
  bool loose = false;
  while (!steps.empty() && (run.empty() || IsBareWildcard(*run.back()))) {
    const bool slashes = StartsWithSlashes(steps);
    const Step* edge = AsEdge(*steps[slashes ? 1 : 0]);
    if (edge == nullptr) break;
    run.push_back(edge);
    steps = steps.subspan(slashes ? 2 : 1);
    loose = loose || slashes || edge->axis == Axis::kDescendant ||
            (steps.empty() && IsBareWildcard(*edge));
  }
  for (const Step* edge : run) {
    const Axis axis = loose ? Axis::kDescendant : Axis::kChild;
    loosened.push_back(MakeExpr(Step{axis, edge->test, LoosenEach(edge->predicates)}));
  }
}

}  // namespace

bool IsTreePattern(const ExprPtr& expr) {
  if (const auto* path = expr->As<Path>()) return AreTreePatterns(path->steps);
  if (const auto* logical = expr->As<Logical>()) {
    return logical->op == Logical::Operator::kAnd &&
           std::all_of(logical->operands.begin(), logical->operands.end(), IsTreePattern);
  }
  const auto* step = expr->As<Step>();
  if (step == nullptr) return false;
  const bool is_dot = step->axis == Axis::kSelf && step->test.kind == NodeTest::Kind::kNode;
  const bool down = step->axis == Axis::kChild || step->axis == Axis::kDescendant;
  return (is_dot || (down && step->test.kind == NodeTest::Kind::kName)) &&
         std::all_of(step->predicates.begin(), step->predicates.end(), IsTreePattern);
}

bool IsLinear(const ExprPtr& pattern) {
  const std::vector<ExprPtr> parts = Subexpressions(*pattern);
  if (pattern->As<Path>() == nullptr) return parts.empty();
  return std::all_of(parts.begin(), parts.end(), IsLinear);
}

ExprPtr WithLooseWildcards(const ExprPtr& filter) {
  if (filter->As<Logical>() != nullptr) {
    return WithSubexpressions(*filter, LoosenEach(Subexpressions(*filter)));
  }
  std::span<const ExprPtr> steps = StepsOf(filter);
  std::vector<ExprPtr> loosened;
  while (!steps.empty()) {
    if (StartsWithSlashes(steps) || AsEdge(*steps.front()) != nullptr) {
      LoosenRun(steps, loosened);
    } else {
      loosened.push_back(steps.front());
      steps = steps.subspan(1);
    }
  }
  return PathOf(loosened);
}

}  // namespace viewgate
