#include <cstddef>

#include "hype/expression/evaluator.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

bool HasMembers(const Op& op) {
  return op.type() == ValueType::kNodeSet || op.type() == ValueType::kList;
}

CompareAs ModeOf(const Op& left, Comparator op, const Op& right, const Environment& environment) {
  const bool strings =
      IsOrdering(op)
          ? OrdersAsString(*left.expr, environment) || OrdersAsString(*right.expr, environment)
          : left.type() != ValueType::kNumber && right.type() != ValueType::kNumber;
  return strings ? CompareAs::kStrings : CompareAs::kNumbers;
}

}  // namespace

bool Evaluator::Compares(const Op& op, const Focus& focus) {
  const Comparator comparator = op.expr->As<Comparison>()->op;
  const Op& left = *OperandsOf(op)[0];
  const Op& right = *OperandsOf(op)[1];
  std::optional<CompareAs>& as = MemoryOf(op).compare_as;
  if (!as) as = ModeOf(left, comparator, right, tree_.environment());

  const bool has_members = HasMembers(left) || HasMembers(right);
  if (left.type() == ValueType::kBoolean || right.type() == ValueType::kBoolean) {
    if (!IsOrdering(comparator) || (has_members && as == CompareAs::kNumbers)) {
      return Compare(Boolean(left, focus), comparator, Boolean(right, focus));
    }
  }
  if (has_members) return ComparesMembers(op, *as, focus);
  if (as == CompareAs::kNumbers)
    return Compare(Number(left, focus), comparator, Number(right, focus));
  const Text first = String(left, focus);
  return Compare(first.view(), comparator, String(right, focus).view());
}

// A hash join: one side is gathered into a test, and the members of the other are looked up in it.
// A side that is the same for every focus is gathered only once.
bool Evaluator::ComparesMembers(const Op& op, CompareAs as, const Focus& focus) {
  Comparator comparator = op.expr->As<Comparison>()->op;
  const Op* probed = OperandsOf(op)[0];
  const Op* gathered = OperandsOf(op)[1];
  if (!gathered->needs.nothing() && (probed->needs.nothing() || !HasMembers(*probed))) {
    std::swap(probed, gathered);
    comparator = Mirrored(comparator);
  }
  const auto is_number = [as](const Op& side) {
    return as == CompareAs::kNumbers && !HasMembers(side);
  };
  const auto gather = [&](std::optional<ValueTest>& test) {
    test.emplace(dictionary_, comparator, as);
    if (is_number(*gathered)) return test->Add(Number(*gathered, focus));
    AnyString(*gathered, focus, [&test](const Text& member) {
      test->Add(member);
      return false;
    });
  };
  std::optional<ValueTest> own;
  std::optional<ValueTest>& test = gathered->needs.nothing() ? MemoryOf(op).fixed_operand : own;
  if (!test) gather(test);
  if (is_number(*probed)) return test->Passes(Number(*probed, focus));
  return AnyString(*probed, focus, [&test](const Text& member) { return test->Passes(member); });
}

}  // namespace viewgate
