#include <cstddef>

#include "hype/expression/evaluator.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

bool HasMembers(const Op& op) {
  return op.type() == ValueType::kNodeSet || op.type() == ValueType::kList;
}

// The steadier a side, the longer its test is of use.
int WorthGathering(const Op& side) {
  if (side.needs.nothing()) return 3;
  if (!side.ascents.empty() && HasMembers(side)) return 2;
  return HasMembers(side) ? 0 : 1;
}

// A hash join: one side is gathered into a test, and the members of the other are looked up in it.
struct JoinSides {
  explicit JoinSides(const Op& comparison)
      : probed(OperandsOf(comparison)[0]),
        gathered(OperandsOf(comparison)[1]),
        op(comparison.expr->As<Comparison>()->op) {
    if (!gathered->needs.nothing() && WorthGathering(*probed) > WorthGathering(*gathered)) {
      std::swap(probed, gathered);
      op = Mirrored(op);
    }
  }

  const Op* probed;
  const Op* gathered;
  Comparator op;
};

}  // namespace

CompareAs Evaluator::ModeOf(const Op& op) {
  std::optional<CompareAs>& as = MemoryOf(op).compare_as;
  if (as) return *as;
  const Op& left = *OperandsOf(op)[0];
  const Op& right = *OperandsOf(op)[1];
  const Environment& environment = tree_.environment();
  const bool strings =
      IsOrdering(op.expr->As<Comparison>()->op)
          ? OrdersAsString(*left.expr, environment) || OrdersAsString(*right.expr, environment)
          : left.type() != ValueType::kNumber && right.type() != ValueType::kNumber;
  return as.emplace(strings ? CompareAs::kStrings : CompareAs::kNumbers);
}

bool Evaluator::Compares(const Op& op, const Focus& focus) {
  const Comparator comparator = op.expr->As<Comparison>()->op;
  const Op& left = *OperandsOf(op)[0];
  const Op& right = *OperandsOf(op)[1];
  const CompareAs as = ModeOf(op);
  const bool has_members = HasMembers(left) || HasMembers(right);
  if (left.type() == ValueType::kBoolean || right.type() == ValueType::kBoolean) {
    if (!IsOrdering(comparator) || (has_members && as == CompareAs::kNumbers)) {
      return Compare(Boolean(left, focus), comparator, Boolean(right, focus));
    }
  }
  if (has_members) return ComparesMembers(op, focus);
  if (as == CompareAs::kNumbers)
    return Compare(Number(left, focus), comparator, Number(right, focus));
  const Text first = String(left, focus);
  return Compare(first.view(), comparator, String(right, focus).view());
}

bool Evaluator::ComparesMembers(const Op& op, const Focus& focus) {
  const JoinSides sides(op);
  const ValueTest& test = Gathered(op, focus);
  if (!HasMembers(*sides.probed) && ModeOf(op) == CompareAs::kNumbers) {
    return test.Passes(Number(*sides.probed, focus));
  }
  return AnyString(*sides.probed, focus,
                   [&test](const Text& member) { return test.Passes(member); });
}

const ValueTest& Evaluator::Gathered(const Op& op, const Focus& focus) {
  const JoinSides sides(op);
  const Op& side = *sides.gathered;
  Memory& memory = MemoryOf(op);
  const bool same = IsSteady(side) && SharesAncestors(side, focus, memory.gathered_ancestors);
  if (same && memory.gathered) return *memory.gathered;
  const CompareAs as = ModeOf(op);
  ValueTest& test = memory.gathered.emplace(dictionary_, sides.op, as);
  if (!HasMembers(side) && as == CompareAs::kNumbers) {
    test.Add(Number(side, focus));
    return test;
  }
  AnyString(side, focus, [&test](const Text& member) {
    test.Add(member);
    return false;
  });
  return test;
}

}  // namespace viewgate
