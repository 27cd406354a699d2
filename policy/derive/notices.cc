#include "policy/derive/notices.h"

#include <fmt/core.h>

#include <map>
#include <set>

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

}  // namespace

std::vector<Diagnostic> NoticesOn(const AccessRules& rules, const RuleTable& table,
                                  const AccessGraph& graph, const ViewDefinition& types,
                                  const TypeSet& shown) {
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
    if (rule.effect != RuleEffect::kAllow) continue;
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
