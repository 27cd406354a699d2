#include "hype/answer/repeating_children.h"

#include <map>

namespace viewgate {
namespace {

// For each element that a particle names, whether it can match it more than once.
std::map<size_t, bool> RepeatsIn(const Particle& particle) {
  std::map<size_t, bool> repeats;
  if (particle.kind == Particle::Kind::kName) repeats[particle.element] = false;
  for (const Particle& part : particle.parts) {
    for (const auto& [element, in_part] : RepeatsIn(part)) {
      const auto [known, is_new] = repeats.emplace(element, in_part);
      if (!is_new && (in_part || particle.kind == Particle::Kind::kSequence)) known->second = true;
    }
  }
  if (particle.occurrence == Particle::Occurrence::kZeroOrMore ||
      particle.occurrence == Particle::Occurrence::kOneOrMore) {
    for (auto& named : repeats) named.second = true;
  }
  return repeats;
}

}  // namespace

std::vector<bool> RepeatingChildren(const ElementDeclaration& element) {
  const std::map<size_t, bool> repeats = RepeatsIn(element.model);
  std::vector<bool> repeating;
  repeating.reserve(element.children.size());
  for (const ChildDeclaration& child : element.children) {
    repeating.push_back(repeats.at(child.element));
  }
  return repeating;
}

}  // namespace viewgate
