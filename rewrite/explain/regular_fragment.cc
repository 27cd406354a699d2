#include "rewrite/explain/regular_fragment.h"

#include <fmt/core.h>

#include "rewrite/base/overloaded.h"
#include "rewrite/explain/source_query.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

enum class Place { kStartOfQuery, kFurtherOn };

std::string NameOfConstruct(const Expr& expr) {
  return std::visit(
      Overloaded{
          [](const Step& e) { return fmt::format("the {} axis", NameOf(e.axis)); },
          [](const SetOperation& e) { return fmt::format("'{}'", NameOf(e.op)); },
          [](const Call& e) {
            return fmt::format("the function {}()", SignatureOf(e.function).name);
          },
          [](const Root&) -> std::string { return "'/' after the start of the query"; },
          [](const Comparison&) -> std::string { return "a comparison used as a value"; },
          [](const Arithmetic&) -> std::string { return "arithmetic"; },
          [](const Negation&) -> std::string { return "arithmetic"; },
          [](const Logical&) -> std::string { return "'and' or 'or' outside a filter"; },
          [](const auto&) -> std::string { return "a constant on its own"; },
      },
      expr.node);
}

[[noreturn]] void Refuse(const Expr& expr, const std::string& construct) {
  throw NoSourceQuery(construct + " is outside regular XPath",
                      "only downward paths, '|', closure and filters that compare with constants "
                      "can be said on the source",
                      expr.span);
}

void CheckFilter(const Expr& filter);

void CheckPredicates(const std::vector<ExprPtr>& predicates) {
  for (const ExprPtr& predicate : predicates) {
    if (IsPositional(*predicate)) Refuse(*predicate, "a filter by position");
    CheckFilter(*predicate);
  }
}

void CheckPath(const Expr& expr, Place place) {
  const auto* step = expr.As<Step>();
  const auto* operation = expr.As<SetOperation>();
  if (step != nullptr && IsDownward(step->axis)) {
    CheckPredicates(step->predicates);
  } else if (operation != nullptr && operation->op == SetOperation::Operator::kUnion) {
    for (const ExprPtr& operand : operation->operands) CheckPath(*operand, place);
  } else if (const auto* path = expr.As<Path>()) {
    for (const ExprPtr& part : path->steps)
      CheckPath(*part, std::exchange(place, Place::kFurtherOn));
  } else if (const auto* filtered = expr.As<Filtered>()) {
    CheckPath(*filtered->base, place);
    CheckPredicates(filtered->predicates);
  } else if (const auto* closure = expr.As<Closure>()) {
    CheckPath(*closure->body, Place::kFurtherOn);
  } else if (expr.As<Root>() == nullptr || place != Place::kStartOfQuery) {
    Refuse(expr, NameOfConstruct(expr));
  }
}

bool IsConnective(const Expr& expr) {
  const auto* call = expr.As<Call>();
  if (call == nullptr) return expr.As<Logical>() != nullptr;
  return call->function == Function::kNot || call->function == Function::kBoolean ||
         call->function == Function::kTrue || call->function == Function::kFalse;
}

void CheckFilter(const Expr& filter) {
  if (IsConnective(filter)) {
    for (const ExprPtr& operand : Subexpressions(filter)) CheckFilter(*operand);
  } else if (const auto comparison = AsConstantComparison(filter)) {
    CheckPath(*comparison->path, Place::kFurtherOn);
  } else if (filter.As<Comparison>() != nullptr) {
    for (const ExprPtr& side : Subexpressions(filter)) {
      if (!Subexpressions(*side).empty()) CheckPath(*side, Place::kFurtherOn);
    }
    Refuse(filter, "a comparison that is not between a path and a constant");
  } else {
    CheckPath(filter, Place::kFurtherOn);
  }
}

}  // namespace

void RequireRegular(const Expr& query) { CheckPath(query, Place::kStartOfQuery); }

}  // namespace viewgate
