#include "policy/derive/rule_slips.h"

#include <fmt/core.h>

#include <utility>

#include "policy/check/slips.h"

namespace viewgate {
namespace {

// Those of `nodes` that are written `name`, as a rule has it: "a", "@a" or "*".
OutlineNodes NodesWritten(const std::string& name, OutlineNodes nodes, const Outline& outline) {
  std::erase_if(nodes, [&](size_t index) {
    const Outline::Node& node = outline.nodes[index];
    const std::string mark = node.kind == NodeKind::kAttribute ? "@" : "";
    return name == "*" ? node.kind != NodeKind::kElement : name != mark + node.name->Written();
  });
  return nodes;
}

OutlineNodes NodesOfTarget(const std::string& target, const OutlineAxes& axes) {
  const size_t slash = target.find('/');
  const std::string member = target.substr(slash + 1);
  const OutlineNodes parents = NodesWritten(target.substr(0, slash), axes.All(), axes.outline());
  const Axis axis = member.starts_with('@') ? Axis::kAttribute : Axis::kChild;
  return NodesWritten(member, axes.OnAxis(axis, parents), axes.outline());
}

}  // namespace

std::vector<Diagnostic> SlipsInRules(const AccessRules& rules, const Scope& scope,
                                     const DtdOutline& dtd) {
  const OutlineAxes axes(dtd.outline());
  std::vector<Diagnostic> warnings;
  const auto check = [&](SlipSubject::Kind kind, std::string name, const RuleText& written,
                         const OutlineNodes& contexts) {
    Trace trace(ParseExpression(written.text, scope));
    trace.Run(contexts, axes);
    const auto warn = [&](const Expr&, Diagnostic slip) {
      Diagnostic& warning = warnings.emplace_back(written.Warn(std::move(slip.message)));
      warning.hint = std::move(slip.hint);
      warning.notes = std::move(slip.notes);
    };
    FindSlips({scope, &dtd, &axes}, {kind, std::move(name), warn}, &trace, nullptr);
  };
  for (const AccessRule& rule : rules.rules) {
    if (!rule.when) continue;
    check(SlipSubject::Kind::kCondition, fmt::format("'allow: {}'", rule.target.text), *rule.when,
          NodesOfTarget(rule.target.text, axes));
  }
  for (const RuleText& never : rules.nevers) {
    check(SlipSubject::Kind::kNever, "this 'never'", never, {0});
  }
  return warnings;
}

}  // namespace viewgate
