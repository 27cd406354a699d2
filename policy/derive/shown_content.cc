#include "policy/derive/shown_content.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace viewgate {
namespace {

using Occurrence = Particle::Occurrence;

Occurrence Combine(Occurrence inner, Occurrence outer) {
  if (inner == outer || outer == Occurrence::kOnce) return inner;
  return inner == Occurrence::kOnce ? outer : Occurrence::kZeroOrMore;
}

Particle WithoutLoneGroup(Particle particle) {
  if (particle.parts.size() != 1) return particle;
  Particle part = std::move(particle.parts.front());
  part.occurrence = Combine(part.occurrence, particle.occurrence);
  return part;
}

// Puts what is shown of each child in that child's place.
class ModelRewriter {
 public:
  ModelRewriter(const AccessGraph& graph, const std::vector<AccessEdge>& edges) : graph_(graph) {
    for (const AccessEdge& edge : edges) edges_[edge.child] = &edge;
  }

  std::optional<Particle> Rewrite(const Particle& particle) {
    if (particle.kind == Particle::Kind::kName) return RewriteName(particle);
    Particle group{.kind = particle.kind, .occurrence = particle.occurrence};
    for (const Particle& part : particle.parts) {
      if (std::optional<Particle> shown = Rewrite(part)) {
        group.parts.push_back(std::move(*shown));
      } else if (particle.kind == Particle::Kind::kChoice) {
        group.occurrence = Combine(group.occurrence, Occurrence::kOptional);
      }
    }
    if (group.parts.empty()) return std::nullopt;
    return WithoutLoneGroup(std::move(group));
  }

  // XML wants deterministic models, and one that has each name once is.
  bool MayBeAmbiguous() const { return changed_ && repeats_a_name_; }

 private:
  std::optional<Particle> RewriteName(Particle name) {
    const AccessEdge& edge = *edges_.at(name.element);
    if (edge.fate == EdgeFate::kShown) {
      Use(name.element);
      if (edge.rule == nullptr || !edge.rule->when) return name;
      changed_ = true;
      name.occurrence = Combine(name.occurrence, Occurrence::kOptional);
      return name;
    }
    changed_ = true;
    const std::vector<ChildDeclaration> below = ShownChildren(graph_, {edge});
    if (below.empty()) return std::nullopt;
    for (const ChildDeclaration& child : below) Use(child.element);
    return WithoutLoneGroup(AnyOrderOf(below));
  }

  void Use(size_t type) { repeats_a_name_ |= !used_.insert(type).second; }

  const AccessGraph& graph_;
  std::map<size_t, const AccessEdge*> edges_;
  TypeSet used_;
  bool changed_ = false;
  bool repeats_a_name_ = false;
};

}  // namespace

std::vector<ChildDeclaration> ShownChildren(const AccessGraph& graph,
                                            const std::vector<AccessEdge>& edges) {
  std::vector<ChildDeclaration> children;
  TypeSet seen;
  const auto add = [&](size_t type) {
    if (seen.insert(type).second) children.push_back({type, {}});
  };
  for (const AccessEdge& edge : edges) {
    if (edge.fate == EdgeFate::kShown) add(edge.child);
    if (edge.fate != EdgeFate::kHidden) continue;
    const TypeSet& below = graph.ShownBelow(edge.child);
    std::for_each(below.begin(), below.end(), add);
  }
  return children;
}

Particle ShownModel(const AccessGraph& graph, const std::vector<AccessEdge>& edges,
                    const Particle& source) {
  ModelRewriter rewriter(graph, edges);
  std::optional<Particle> model = rewriter.Rewrite(source);
  if (!model || rewriter.MayBeAmbiguous()) {
    model = WithoutLoneGroup(AnyOrderOf(ShownChildren(graph, edges)));
  }
  if (model->kind != Particle::Kind::kName) return std::move(*model);
  return {.parts = {std::move(*model)}};
}

}  // namespace viewgate
