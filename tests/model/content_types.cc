#include "tests/model/content_types.h"

#include <algorithm>

namespace viewgate::model {
namespace {

// Each repetition is taken twice.
size_t MostOccurrences(const Particle& particle, size_t element) {
  size_t most = particle.kind == Particle::Kind::kName && particle.element == element ? 1 : 0;
  for (const Particle& part : particle.parts) {
    const size_t in_part = MostOccurrences(part, element);
    most = particle.kind == Particle::Kind::kChoice ? std::max(most, in_part) : most + in_part;
  }
  const bool at_most_once = particle.occurrence == Particle::Occurrence::kOnce ||
                            particle.occurrence == Particle::Occurrence::kOptional;
  return at_most_once ? most : 2 * most;
}

}  // namespace

const ElementDeclaration* DeclarationOf(const ViewDefinition& view, const Node& element) {
  const ElementDeclaration* own = nullptr;
  for (const ElementDeclaration& type : view.elements) {
    const auto has_type = [&type](const Node& node) {
      return node.name.local == type.name.local && node.name.prefix == type.name.prefix;
    };
    if (has_type(element)) own = &type;
    if (type.content != ContentKind::kAny) continue;
    for (const Node* above = element.parent; above != nullptr; above = above->parent) {
      if (has_type(*above)) return nullptr;
    }
  }
  return own;
}

bool CanRepeat(const ElementDeclaration& parent, const ChildDeclaration& child) {
  return MostOccurrences(parent.model, child.element) > 1;
}

NodeSet ChildrenOfType(const Node& parent, const ElementDeclaration& type) {
  NodeSet children = Along(Axis::kChild, parent);
  std::erase_if(children,
                [&](const Node* child) { return child->name.Written() != type.name.Written(); });
  return children;
}

}  // namespace viewgate::model
