#include "policy/derive/notices.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "rewrite/analysis/implication.h"
#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

using RuleSet = std::set<const AccessRule*>;

// Where the rules that show something stand.
class Survey {
 public:
  explicit Survey(const AccessGraph& graph) : graph_(graph) {}

  void AddShownParent(const std::vector<AccessEdge>& edges) {
    for (const AccessEdge& edge : edges) {
      if (edge.fate == EdgeFate::kShown) used_.insert(edge.rule);
      if (edge.fate == EdgeFate::kHidden) AddHidden(edge);
    }
  }

  // Takes in the denials that stand below hidden elements.
  void Finish() {
    while (!pending_.empty()) {
      const AccessEdge& edge = *pending_.back();
      pending_.pop_back();
      AddHidden(edge);
    }
  }

  void AddUsed(const AccessRule* rule) { used_.insert(rule); }
  bool IsUsed(const AccessRule& rule) const { return used_.contains(&rule); }
  const RuleSet& DenialsAbove(const AccessRule& rule) { return denials_[&rule]; }

 private:
  void AddHidden(const AccessEdge& first) {
    if (!surveyed_[first.rule].insert(first.child).second) return;
    for (const size_t type : graph_.HiddenFrom(first.child)) {
      for (const AccessEdge& edge : graph_.FromHidden(type)) {
        if (edge.fate == EdgeFate::kHidden && edge.rule != nullptr) {
          pending_.push_back(&edge);
        }
        if (edge.fate != EdgeFate::kShown) continue;
        used_.insert(edge.rule);
        if (first.rule != nullptr) denials_[edge.rule].insert(first.rule);
      }
    }
  }

  const AccessGraph& graph_;
  RuleSet used_;
  std::map<const AccessRule*, RuleSet> denials_;
  std::map<const AccessRule*, TypeSet> surveyed_;
  std::vector<const AccessEdge*> pending_;
};

// Whether `named` may show what the `when` of `wildcard` would hide.
bool Displaces(const AccessRule& named, const AccessRule& wildcard, const Scope& scope) {
  if (!wildcard.when || named.effect == RuleEffect::kDenyFinally) return false;
  if (named.effect == RuleEffect::kDeny) return named.target.text.find('@') == std::string::npos;
  if (!named.when) return true;
  const ExprPtr own = ParseExpression(named.when->text, scope);
  const ExprPtr general = ParseExpression(wildcard.when->text, scope);
  return IsPositional(*own) || IsPositional(*general) || !Imply({&own, 1}, general);
}

}  // namespace

std::vector<Diagnostic> NoticesOn(const AccessRules& rules, const Scope& scope,
                                  const RuleTable& table, const AccessGraph& graph,
                                  const ViewDefinition& types, const TypeSet& shown) {
  Survey survey(graph);
  const auto add = [&](size_t type, const std::vector<AccessEdge>& edges) {
    survey.AddShownParent(edges);
    for (const AttributeDeclaration& attribute : types.elements[type].attributes) {
      survey.AddUsed(table.ForAttribute(type, attribute.name.Written()));
    }
  };
  add(types.root, graph.FromRoot());
  for (const size_t type : shown) add(type, graph.FromShown(type));
  survey.Finish();

  std::vector<Diagnostic> notices;
  for (const AccessRule& rule : rules.rules) {
    const AccessRule* wildcard = table.WildcardBeside(rule);
    if (wildcard != nullptr && Displaces(rule, *wildcard, scope)) {
      notices.push_back(rule.target.Warn(
          fmt::format("the 'when' of 'allow: {}' on line {} is not asked of '{}'",
                      wildcard->target.text, wildcard->target.place.line, rule.target.text)));
      notices.back().hint = rule.effect == RuleEffect::kAllow
                                ? "if it should be, make it a part of this rule's 'when'"
                                : "if nothing below it may be shown, give the deny 'final: true'";
    }
    if (rule.effect != RuleEffect::kAllow) continue;
    if (wildcard != nullptr && wildcard->effect == RuleEffect::kDenyFinally) {
      notices.push_back(rule.target.Warn(
          fmt::format("'allow: {}' shows nothing, as 'deny: {}' on line {} is final",
                      rule.target.text, wildcard->target.text, wildcard->target.place.line)));
      notices.back().hint = "remove this rule, or give the final deny for each other parent";
      continue;
    }
    if (!survey.IsUsed(rule)) {
      notices.push_back(
          rule.target.Warn(fmt::format("'allow: {}' shows nothing", rule.target.text)));
      notices.back().hint = rule.target.text.find('@') == std::string::npos
                                ? "the root reaches it only through a final deny, or not at all"
                                : "an attribute is shown only with its element";
    }
    for (const AccessRule* denial : survey.DenialsAbove(rule)) {
      notices.push_back(rule.target.Warn(
          fmt::format("'allow: {}' reaches below 'deny: {}' on line {}", rule.target.text,
                      denial->target.text, denial->target.place.line)));
      notices.back().hint = "if nothing below it may be shown, give the deny 'final: true'";
    }
  }
  return notices;
}

}  // namespace viewgate
