// The query is run on the outline instead of the data, erring towards too many nodes. A name that
// selects nothing even there can select nothing at all.

#include "rewrite/analysis/empty_answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "rewrite/base/spelling.h"
#include "rewrite/syntax/printer.h"
#include "rewrite/syntax/vocabulary.h"
#include "rewrite/view/view_graph.h"

namespace viewgate {
namespace {

constexpr size_t kMostWarnings = 3;

// Warnings are a courtesy, so a long query on a large outline gets fewer, not a slow answer.
constexpr size_t kMostWork = 1 << 22;

using Places = std::vector<bool>;

bool IsEmpty(const Places& places) {
  return std::find(places.begin(), places.end(), true) == places.end();
}

Places Joined(Places a, const Places& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] = a[i] || b[i];
  return a;
}

// Words the warning for one name.
class Adviser {
 public:
  Adviser(const Scope& scope, const Outline& outline) : scope_(scope), outline_(outline) {}

  // `near` are the places on the step's axis.
  std::string Advise(const Step& step, const Places& near) const {
    const NodeKind kind = step.axis == Axis::kAttribute ? NodeKind::kAttribute : NodeKind::kElement;
    const std::string_view noun = kind == NodeKind::kAttribute ? "attribute" : "element";
    const std::string name = Print(step.test);
    const std::string& local = *step.test.local;
    const Places anywhere(outline_.nodes.size(), true);
    const auto* namesake = FindNamed(local, kind, near);
    if (namesake == nullptr) namesake = FindNamed(local, kind, anywhere);
    if (namesake != nullptr && step.test.uri && namesake->name->uri != *step.test.uri) {
      return fmt::format("'{}' is in {}, but in {} that {} is in {}; did you mean '{}'?", name,
                         DescribeNamespace(*step.test.uri), outline_.subject, noun,
                         DescribeNamespace(namesake->name->uri), Spell(*namesake));
    }
    if (namesake != nullptr) {
      return fmt::format("in {}, no {} '{}' can stand at that step; did you mean '//{}'?",
                         outline_.subject, noun, name, Spell(*namesake));
    }
    const auto* guess = Guess(local, near);
    if (guess == nullptr) guess = Guess(local, anywhere);
    return fmt::format("{} has no {} '{}'{}", outline_.subject, noun, name,
                       guess != nullptr ? fmt::format("; did you mean '{}'?", Spell(*guess)) : "");
  }

 private:
  static std::string DescribeNamespace(const std::string& uri) {
    return uri.empty() ? "no namespace" : fmt::format("the namespace '{}'", uri);
  }

  const Outline::Node* FindNamed(std::string_view local, std::optional<NodeKind> kind,
                                 const Places& places) const {
    for (size_t i = 0; i < places.size(); ++i) {
      const Outline::Node& node = outline_.nodes[i];
      if (places[i] && node.name != nullptr && node.name->local == local &&
          node.kind == kind.value_or(node.kind)) {
        return &node;
      }
    }
    return nullptr;
  }

  const Outline::Node* Guess(std::string_view local, const Places& places) const {
    std::set<std::string> names;
    for (size_t i = 0; i < places.size(); ++i) {
      if (places[i] && outline_.nodes[i].name != nullptr)
        names.insert(outline_.nodes[i].name->local);
    }
    names.erase("");
    const auto closest = ClosestSpelling(local, std::vector(names.begin(), names.end()));
    return closest ? FindNamed(*closest, std::nullopt, places) : nullptr;
  }

  // How this caller can write the node's name.
  std::string Spell(const Outline::Node& node) const {
    const std::string at = node.kind == NodeKind::kAttribute ? "@" : "";
    const QualifiedName& name = *node.name;
    if (name.uri == (at.empty() ? scope_.default_namespace : "")) return at + name.local;
    if (name.uri == kXmlNamespace) return at + "xml:" + name.local;
    const auto bound =
        std::find_if(scope_.prefixes.begin(), scope_.prefixes.end(),
                     [&](const auto& binding) { return binding.second == name.uri; });
    return at + (bound != scope_.prefixes.end() ? bound->first : "*") + ":" + name.local;
  }

  const Scope& scope_;
  const Outline& outline_;
};

class OutlineWalk {
 public:
  OutlineWalk(const Scope& scope, const Outline& outline)
      : outline_(outline),
        adviser_(scope, outline),
        children_(outline.nodes.size()),
        parents_(outline.nodes.size()) {
    for (const Outline::Link link : outline.links) {
      children_[link.parent].push_back(link.child);
      parents_[link.child].push_back(link.parent);
    }
  }

  std::vector<std::string> Finish() && { return std::move(warnings_); }

  Places Only(size_t node) const {
    Places places(outline_.nodes.size());
    places[node] = true;
    return places;
  }

  Places Walk(const Expr& expr, Places from) {
    work_ += outline_.nodes.size() + outline_.links.size();
    if (work_ > kMostWork && ++steps_past_limit_ > kStepsPastLimit) return Everywhere();
    if (const auto* step = expr.As<Step>()) return WalkStep(*step, from);
    if (const auto* path = expr.As<Path>()) {
      for (const ExprPtr& part : path->steps) from = Walk(*part, std::move(from));
      return from;
    }
    if (const auto* filtered = expr.As<Filtered>()) {
      from = Walk(*filtered->base, std::move(from));
      for (const ExprPtr& predicate : filtered->predicates) Walk(*predicate, from);
      return from;
    }
    if (IsEmpty(from)) return from;
    if (expr.As<Root>() != nullptr) return Only(0);
    if (const auto* closure = expr.As<Closure>()) {
      return Joined(std::move(from), Walk(*closure->body, Everywhere()));
    }
    const auto* call = expr.As<Call>();
    // A missing name under not() makes the answer larger, so it explains nothing.
    if (call != nullptr && call->function == Function::kNot) return from;
    Places reached(from.size());
    for (const ExprPtr& part : Subexpressions(expr))
      reached = Joined(std::move(reached), Walk(*part, from));
    return call != nullptr ? Everywhere() : reached;
  }

 private:
  using Adjacency = std::vector<std::vector<size_t>>;

  // So that even a very large outline explains an ordinary query.
  static constexpr size_t kStepsPastLimit = 16;

  Places Everywhere() const { return Places(outline_.nodes.size(), true); }

  Places WalkStep(const Step& step, const Places& from) {
    const Places near = OnAxis(step.axis, from);
    const bool one_step = step.axis == Axis::kChild || step.axis == Axis::kAttribute;
    const LabelTest test(one_step ? step.axis : Axis::kSelf, step.test);
    Places reached = near;
    for (size_t i = 0; i < near.size(); ++i) {
      const Outline::Node& node = outline_.nodes[i];
      if (near[i] && node.name != nullptr) reached[i] = test.Matches(node.kind, *node.name);
    }
    if (step.test.local && IsEmpty(reached) && !IsEmpty(from) && warnings_.size() < kMostWarnings) {
      std::string warning = adviser_.Advise(step, near);
      if (std::find(warnings_.begin(), warnings_.end(), warning) == warnings_.end()) {
        warnings_.push_back(std::move(warning));
      }
    }
    for (const ExprPtr& predicate : step.predicates) Walk(*predicate, reached);
    return reached;
  }

  Places OnAxis(Axis axis, const Places& from) const {
    switch (axis) {
      case Axis::kSelf:
        return from;
      case Axis::kChild:
      case Axis::kAttribute:
        return Neighbours(children_, from);
      case Axis::kDescendant:
        return Reachable(children_, Neighbours(children_, from));
      case Axis::kDescendantOrSelf:
        return Reachable(children_, from);
      case Axis::kParent:
        return Neighbours(parents_, from);
      case Axis::kAncestor:
        return Reachable(parents_, Neighbours(parents_, from));
      case Axis::kAncestorOrSelf:
        return Reachable(parents_, from);
      case Axis::kFollowingSibling:
      case Axis::kPrecedingSibling:
        return Neighbours(children_, Neighbours(parents_, from));
      default:
        return IsEmpty(from) ? from : Everywhere();
    }
  }

  static Places Neighbours(const Adjacency& adjacency, const Places& from) {
    Places reached(from.size());
    for (size_t i = 0; i < from.size(); ++i) {
      if (!from[i]) continue;
      for (const size_t next : adjacency[i]) reached[next] = true;
    }
    return reached;
  }

  static Places Reachable(const Adjacency& adjacency, Places reached) {
    std::vector<size_t> pending;
    for (size_t i = 0; i < reached.size(); ++i) {
      if (reached[i]) pending.push_back(i);
    }
    while (!pending.empty()) {
      const size_t node = pending.back();
      pending.pop_back();
      for (const size_t next : adjacency[node]) {
        if (!reached[next]) pending.push_back(next);
        reached[next] = true;
      }
    }
    return reached;
  }

  const Outline& outline_;
  Adviser adviser_;
  Adjacency children_;
  Adjacency parents_;
  std::vector<std::string> warnings_;
  size_t work_ = 0;
  size_t steps_past_limit_ = 0;
};

}  // namespace

Outline OutlineOf(const ViewGraph& view) {
  Outline outline = {.subject = "the view", .root = Index(view.root())};
  for (const NodeType& type : view.types) outline.nodes.push_back({type.kind, &type.name});
  for (const ViewEdge& edge : view.edges) {
    outline.links.push_back({Index(edge.parent), Index(edge.child)});
  }
  const bool has_any = std::any_of(view.edges.begin(), view.edges.end(), [](const ViewEdge& edge) {
    return edge.child == TypeId::kVerbatim && edge.parent != TypeId::kVerbatim;
  });
  if (has_any) outline.nodes[Index(TypeId::kVerbatim)].name = nullptr;
  return outline;
}

std::vector<std::string> ExplainEmptyAnswer(const Expr& query, const Scope& scope,
                                            const Outline& outline) {
  OutlineWalk walk(scope, outline);
  walk.Walk(query, walk.Only(outline.root));
  return std::move(walk).Finish();
}

}  // namespace viewgate
