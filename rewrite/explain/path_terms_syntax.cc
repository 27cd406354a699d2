// Turns terms back into syntax, in the short forms that a person would write.

#include "rewrite/explain/filter_logic.h"
#include "rewrite/explain/path_terms.h"
#include "rewrite/syntax/edit.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

// Whether `filter` compares the nodes of `path`, and so holds only where there are some.
bool Compares(const Expr& filter, const Expr& path) {
  const auto comparison = AsConstantComparison(filter);
  return comparison && Fingerprint(*comparison->path) == Fingerprint(path);
}

ExprPtr WithPredicate(const ExprPtr& base, const ExprPtr& filter) {
  if (const auto* step = base->As<Step>()) {
    Step filtered = *step;
    filtered.predicates.push_back(filter);
    return MakeExpr(std::move(filtered));
  }
  const auto* already = base->As<Filtered>();
  Filtered filtered = already != nullptr ? *already : Filtered{base, {}};
  filtered.predicates.push_back(filter);
  return MakeExpr(std::move(filtered));
}

}  // namespace

ExprPtr PathTerms::AsPath(PathTerm term) const {
  const Node& node = (*this)[term];
  if (term == PathTerm::kNothing) return BareStep(Axis::kSelf, {Truth(false)});
  if (node.kind == Kind::kStep) return node.expr;
  if (node.kind == Kind::kClosure) {
    const ExprPtr body = AsPath(node.parts[0]);
    if (IsBareStep(*body, Axis::kChild)) return BareStep(Axis::kDescendantOrSelf);
    return MakeExpr(Closure{body, false});
  }
  if (node.kind != Kind::kUnion) return SequenceAsPath(PartsAs(Kind::kSequence, term));
  SetOperation all{SetOperation::Operator::kUnion, {}};
  for (const PathTerm part : node.parts) all.operands.push_back(AsPath(part));
  return MakeExpr(std::move(all));
}

ExprPtr PathTerms::SequenceAsPath(std::span<const PathTerm> parts) const {
  std::vector<ExprPtr> steps;
  for (size_t i = 0; i < parts.size(); ++i) {
    const Node& node = (*this)[parts[i]];
    if (node.kind != Kind::kFilter) {
      steps.push_back(AsPath(parts[i]));
      continue;
    }
    const Node* next = i + 1 < parts.size() ? &(*this)[parts[i + 1]] : nullptr;
    if (next != nullptr && next->kind == Kind::kFilter && Compares(*next->expr, *node.expr))
      continue;
    if (steps.empty()) steps.push_back(BareStep(Axis::kSelf));
    steps.back() = WithPredicate(steps.back(), node.expr);
  }
  if (steps.size() > 1 && IsBareStep(*steps[0], Axis::kDescendantOrSelf)) {
    steps.insert(steps.begin(), BareStep(Axis::kSelf));
  }
  return PathOf(steps);
}

ExprPtr PathTerms::AsFilter(PathTerm term) const {
  std::vector<ExprPtr> operands;
  if ((*this)[term].kind == Kind::kUnion) {
    for (const PathTerm part : (*this)[term].parts) operands.push_back(AsFilter(part));
    return Connected(Logical::Operator::kOr, operands);
  }
  const Terms all = PartsAs(Kind::kSequence, term);
  std::span<const PathTerm> parts = all;
  while (!parts.empty() && (*this)[parts.back()].kind == Kind::kClosure) {
    parts = parts.first(parts.size() - 1);
  }
  for (; !parts.empty() && (*this)[parts[0]].kind == Kind::kFilter; parts = parts.subspan(1)) {
    const ExprPtr& filter = (*this)[parts[0]].expr;
    if (!operands.empty() && Compares(*filter, *operands.back())) operands.pop_back();
    operands.push_back(filter);
  }
  if (!parts.empty()) {
    // `p[. = c]` is `p = c`.
    const Node& last = (*this)[parts.back()];
    const auto test = last.kind == Kind::kFilter ? AsConstantComparison(*last.expr) : std::nullopt;
    operands.push_back(
        test && IsBareStep(*test->path, Axis::kSelf)
            ? MakeExpr(Comparison{test->op, SequenceAsPath(parts.first(parts.size() - 1)),
                                  test->constant})
            : SequenceAsPath(parts));
  }
  return Connected(Logical::Operator::kAnd, operands);
}

}  // namespace viewgate
