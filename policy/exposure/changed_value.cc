#include "policy/exposure/changed_value.h"

#include <string_view>

#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

std::map<std::string_view, RuleId> ValuesByTarget(const Rules& rules) {
  std::map<std::string_view, RuleId> values;
  for (RuleId id = RuleId::kRoot; Index(id) < rules.size(); id = Next(id)) {
    const Rule::Kind kind = rules[id].kind;
    if (kind == Rule::Kind::kAttribute || kind == Rule::Kind::kMask) {
      values.emplace(rules[id].target, id);
    }
  }
  return values;
}

ExprPtr StringOf(const Rule& rule) { return MakeExpr(Call{Function::kString, {rule.expression}}); }

ExprPtr PresenceOf(const Rule& rule) {
  const bool may_be_absent =
      rule.kind == Rule::Kind::kAttribute && rule.expression->type == ValueType::kNodeSet;
  return MakeExpr(may_be_absent ? Call{Function::kBoolean, {rule.expression}}
                                : Call{Function::kTrue});
}

}  // namespace

std::map<RuleId, RuleId> ChangedValues(const Rules& rules, const Rules& other) {
  const std::map<std::string_view, RuleId> namesakes = ValuesByTarget(other);
  std::map<RuleId, RuleId> changed;
  for (const auto& [target, id] : ValuesByTarget(rules)) {
    const auto namesake = namesakes.find(target);
    if (namesake != namesakes.end() &&
        Fingerprint(*rules[id].expression) != Fingerprint(*other[namesake->second].expression)) {
      changed.emplace(id, namesake->second);
    }
  }
  return changed;
}

SourceNodes WhereValuesDiffer(const Rule& rule, const Showings& showings, const Rule& other,
                              const Showings& other_showings, SourceProbe& probe) {
  const SourceNodes& owners = showings.by_type[rule.owner];
  const SourceNodes shared = owners.Without(owners.Without(other_showings.by_type[other.owner]));
  const ExprPtr differs = MakeExpr(
      Logical{Logical::Operator::kOr,
              {MakeExpr(Comparison{Comparator::kNotEqual, StringOf(rule), StringOf(other)}),
               MakeExpr(Comparison{Comparator::kNotEqual, PresenceOf(rule), PresenceOf(other)})}});
  return probe.Select(BareStep(Axis::kSelf, {differs}), shared);
}

}  // namespace viewgate
