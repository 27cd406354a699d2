#include "rewrite/explain/filter_logic.h"

namespace viewgate {

ExprPtr Truth(bool truth) { return MakeExpr(Call{truth ? Function::kTrue : Function::kFalse}); }

std::optional<bool> ConstantTruth(const Expr& filter) {
  const auto* call = filter.As<Call>();
  if (call == nullptr ||
      (call->function != Function::kTrue && call->function != Function::kFalse)) {
    return std::nullopt;
  }
  return call->function == Function::kTrue;
}

ExprPtr Connected(Logical::Operator op, const std::vector<ExprPtr>& filters) {
  const bool decisive = op == Logical::Operator::kOr;
  std::vector<ExprPtr> operands;
  for (const ExprPtr& filter : filters) {
    const std::optional<bool> truth = ConstantTruth(*filter);
    if (truth == decisive) return filter;
    const auto* same = filter->As<Logical>();
    if (same != nullptr && same->op == op) {
      operands.insert(operands.end(), same->operands.begin(), same->operands.end());
    } else if (!truth) {
      operands.push_back(filter);
    }
  }
  if (operands.empty()) return Truth(!decisive);
  return operands.size() == 1 ? operands[0] : MakeExpr(Logical{op, std::move(operands)});
}

ExprPtr Negated(const ExprPtr& filter) {
  const std::optional<bool> truth = ConstantTruth(*filter);
  return truth ? Truth(!*truth) : MakeExpr(Call{Function::kNot, {filter}});
}

}  // namespace viewgate
