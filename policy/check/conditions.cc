#include <fmt/core.h>

#include "policy/check/inspection.h"
#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

// Whether the subexpressions of `expr` that are not node-sets are taken as true or false.
bool TestsItsParts(const Expr& expr) {
  return expr.As<Step>() != nullptr || expr.As<Filtered>() != nullptr ||
         expr.As<Logical>() != nullptr || IsCallTo(expr, Function::kNot) ||
         IsCallTo(expr, Function::kBoolean);
}

void CheckWithin(const Expr& expr, const Rule& rule, const Inspection& inspection) {
  for (const ExprPtr& part : Subexpressions(expr)) {
    const auto* parameter = part->As<Parameter>();
    if (parameter != nullptr && TestsItsParts(expr)) {
      inspection.findings.Warn(
          inspection.places.Of(rule, *part),
          fmt::format("'${}' on its own is always true, whatever its value", parameter->name),
          fmt::format("compare it, as in [position() = ${0}] or [${0} = 'yes']", parameter->name));
    }
    CheckWithin(*part, rule, inspection);
  }
}

}  // namespace

void CheckConditions(const Inspection& inspection) {
  for (RuleId id = RuleId::kRoot; Index(id) < inspection.rules.size(); id = Next(id)) {
    const Rule& rule = inspection.rules[id];
    if (rule.written != nullptr) CheckWithin(*rule.expression, rule, inspection);
  }
}

}  // namespace viewgate
