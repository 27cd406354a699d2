#include "policy/exposure/showings.h"

#include <map>
#include <utility>

#include "policy/exposure/inputs.h"
#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

SourceNodes Subtrees(const SourceNodes& tops, SourceProbe& probe) {
  static const ExprPtr kAtOrBelow = BareStep(Axis::kDescendantOrSelf);
  return probe.Select(kAtOrBelow, tops);
}

SourceNodes NodesOf(const Input& input, const SourceNodes& owners, SourceProbe& probe) {
  // A path that is asked of several nodes in turn has a first for each of them.
  const bool first_only = input.use == Input::Use::kFirstValue && !input.seen_through.empty() &&
                          input.seen_through.back() == input.path;
  const SourceNodes selected = probe.Select(
      first_only ? MakeExpr(Filtered{input.path, {MakeExpr(NumberLiteral{1})}}) : input.path,
      owners);
  return input.takes_text() ? Subtrees(selected, probe) : selected;
}

// Finds each type's source elements, a generation at a time.
void FindElements(const Rules& rules, SourceProbe& probe, Showings& showings) {
  const SourceNodes root(ColumnId::kRootElement, 0);
  const size_t root_type = rules[RuleId::kRoot].child;
  showings.by_rule[Index(RuleId::kRoot)] = showings.by_type[root_type] = root;
  for (std::map<size_t, SourceNodes> fresh = {{root_type, root}}; !fresh.empty();) {
    for (const auto& [type, owners] : std::exchange(fresh, {})) {
      for (const RuleId id : rules.OfType(type)) {
        const Rule& rule = rules[id];
        if (rule.kind != Rule::Kind::kChild) continue;
        const SourceNodes children = ShownBy(rule, owners, probe);
        showings.by_rule[Index(id)].Add(children);
        const SourceNodes added = children.Without(showings.by_type[rule.child]);
        if (added.empty()) continue;
        showings.by_type[rule.child].Add(added);
        fresh[rule.child].Add(added);
      }
    }
  }
}

}  // namespace

SourceNodes ShownBy(const Rule& rule, const SourceNodes& owners, SourceProbe& probe) {
  static const ExprPtr kText = MakeExpr(Step{Axis::kChild, {.kind = NodeTest::Kind::kText}});
  static const ExprPtr kAttributes = BareStep(Axis::kAttribute);
  switch (rule.kind) {
    case Rule::Kind::kRoot:
      return owners;
    case Rule::Kind::kChild:
      return probe.Select(rule.expression, owners);
    case Rule::Kind::kText:
      return probe.Select(kText, owners);
    case Rule::Kind::kAny: {
      SourceNodes nodes = Subtrees(owners, probe);
      nodes.Add(probe.Select(kAttributes, nodes));
      return nodes;
    }
    default:
      SourceNodes nodes;
      for (const Input& input : InputsOf(rule.expression, ValueType::kString)) {
        nodes.Add(NodesOf(input, owners, probe));
      }
      return nodes;
  }
}

Showings FindShowings(const Rules& rules, SourceProbe& probe) {
  Showings showings = {std::vector<SourceNodes>(rules.view().definition.elements.size()),
                       std::vector<SourceNodes>(rules.size()),
                       {},
                       {}};
  FindElements(rules, probe, showings);
  for (RuleId id = RuleId::kRoot; Index(id) < rules.size(); id = Next(id)) {
    const Rule& rule = rules[id];
    SourceNodes& shown = showings.by_rule[Index(id)];
    const SourceNodes& owners = showings.by_type[rule.owner];
    if (owners.empty()) continue;
    if (rule.kind > Rule::Kind::kChild) shown = ShownBy(rule, owners, probe);
    showings.at_all.Add(shown);
    if (rule.kind != Rule::Kind::kAttribute && rule.kind != Rule::Kind::kMask) {
      showings.as_they_are.Add(shown);
      continue;
    }
    for (const Input& input : InputsOf(rule.expression, ValueType::kString)) {
      if (input.IsCopied()) showings.as_they_are.Add(NodesOf(input, owners, probe));
    }
  }
  return showings;
}

}  // namespace viewgate
