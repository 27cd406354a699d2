#include "rewrite/analysis/implication.h"

#include <algorithm>

#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

const std::vector<ExprPtr>* OperandsOf(const Expr& expr, Logical::Operator op) {
  const auto* logical = expr.As<Logical>();
  return logical != nullptr && logical->op == op ? &logical->operands : nullptr;
}

const Call* AsCallTo(const Expr& expr, Function function) {
  const auto* call = expr.As<Call>();
  return call != nullptr && call->function == function ? call : nullptr;
}

// Whether every number that passes the first test passes the second.
bool IsNarrower(Comparator op, double bound, Comparator wider_op, double wider_bound) {
  using enum Comparator;
  const bool has_bound = op == kEqual || op == kLessOrEqual || op == kGreaterOrEqual;
  const bool same_will_do = bound == wider_bound &&
                            (!has_bound || wider_op == kLessOrEqual || wider_op == kGreaterOrEqual);
  if (wider_op == kLess || wider_op == kLessOrEqual) {
    return (op == kEqual || op == kLess || op == kLessOrEqual) &&
           (bound < wider_bound || same_will_do);
  }
  return (wider_op == kGreater || wider_op == kGreaterOrEqual) &&
         (op == kEqual || op == kGreater || op == kGreaterOrEqual) &&
         (bound > wider_bound || same_will_do);
}

bool ComparisonImplies(const ConstantComparison& fact, const Expr& filter) {
  const std::optional<ConstantComparison> wider = AsConstantComparison(filter);
  if (Fingerprint(*fact.path) != Fingerprint(wider ? *wider->path : filter)) return false;
  if (!wider) return true;
  const auto* bound = fact.constant->As<NumberLiteral>();
  const auto* wider_bound = wider->constant->As<NumberLiteral>();
  return bound != nullptr && wider_bound != nullptr &&
         IsNarrower(fact.op, bound->value, wider->op, wider_bound->value);
}

bool Implies(const ExprPtr& fact, const ExprPtr& filter) {
  const auto implies_filter = [&filter](const ExprPtr& part) { return Implies(part, filter); };
  if (const auto* all = OperandsOf(*fact, Logical::Operator::kAnd)) {
    return std::any_of(all->begin(), all->end(), implies_filter);
  }
  if (Fingerprint(*fact) == Fingerprint(*filter)) return true;
  if (const auto* any = OperandsOf(*fact, Logical::Operator::kOr)) {
    return std::all_of(any->begin(), any->end(), [&](const ExprPtr& part) {
      return Imply({&part, 1}, filter);
    });
  }
  const Call* denied = AsCallTo(*fact, Function::kNot);
  const Call* to_deny = AsCallTo(*filter, Function::kNot);
  if (denied != nullptr && to_deny != nullptr)
    return Imply(to_deny->arguments, denied->arguments[0]);
  const std::optional<ConstantComparison> comparison = AsConstantComparison(*fact);
  return comparison && ComparisonImplies(*comparison, *filter);
}

}  // namespace

bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter) {
  const auto follows = [facts](const ExprPtr& part) { return Imply(facts, part); };
  if (AsCallTo(*filter, Function::kTrue) != nullptr) return true;
  if (const auto* all = OperandsOf(*filter, Logical::Operator::kAnd)) {
    return std::all_of(all->begin(), all->end(), follows);
  }
  const auto* any = OperandsOf(*filter, Logical::Operator::kOr);
  return std::any_of(facts.begin(), facts.end(),
                     [&](const ExprPtr& fact) { return Implies(fact, filter); }) ||
         (any != nullptr && std::any_of(any->begin(), any->end(), follows));
}

}  // namespace viewgate
