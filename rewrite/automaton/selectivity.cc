#include "rewrite/automaton/selectivity.h"

#include <algorithm>
#include <utility>

#include "rewrite/base/metered.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

// The usual guesses of a query planner that has no statistics.
constexpr double kEqualityPasses = 0.1;
constexpr double kOrderingPasses = 1.0 / 3;
constexpr double kPathPasses = 0.9;

// The share of nodes that pass, for a filter that an automaton can run.
double ShareThatPasses(const Expr& filter) {
  Budget::Spend();
  if (const auto comparison = AsConstantComparison(filter)) {
    const double share = IsOrdering(comparison->op)             ? kOrderingPasses
                         : comparison->op == Comparator::kEqual ? kEqualityPasses
                                                                : 1 - kEqualityPasses;
    return share * ShareThatPasses(*comparison->path);
  }
  const auto* logical = filter.As<Logical>();
  const bool any = filter.As<SetOperation>() != nullptr ||
                   (logical != nullptr && logical->op == Logical::Operator::kOr);
  double share = filter.As<Step>() != nullptr ? kPathPasses : 1;
  for (const std::span<const ExprPtr> parts : SubexpressionLists(filter)) {
    for (const ExprPtr& part : parts) {
      share *= any ? 1 - ShareThatPasses(*part) : ShareThatPasses(*part);
    }
  }
  const auto* call = filter.As<Call>();
  return any || (call != nullptr && call->function == Function::kNot) ? 1 - share : share;
}

}  // namespace

std::vector<ExprPtr> MostSelectiveFirst(std::span<const ExprPtr> filters) {
  constexpr double kLast = 2;
  SmallVector<std::pair<double, size_t>, 8> shares;
  for (const ExprPtr& filter : filters) {
    shares.emplace_back(IsAutomatonFilter(*filter) ? ShareThatPasses(*filter) : kLast,
                        shares.size());
  }
  std::sort(shares.begin(), shares.end());
  std::vector<ExprPtr> ordered;
  ordered.reserve(shares.size());
  for (const auto& share : shares) ordered.push_back(filters[share.second]);
  return ordered;
}

}  // namespace viewgate
