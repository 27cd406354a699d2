#include "policy/dtd/likely_root.h"

#include <algorithm>
#include <numeric>

namespace viewgate {
namespace {

std::vector<bool> NamedByOthers(const ViewDefinition& types,
                                const std::vector<const DtdElement*>& written) {
  std::vector<bool> named(written.size());
  for (size_t type = 0; type < written.size(); ++type) {
    if (written[type]->content == ContentKind::kAny) continue;
    for (const ChildDeclaration& child : types.elements[type].children) {
      if (child.element != type) named[child.element] = true;
    }
  }
  return named;
}

size_t FarthestReaching(ViewDefinition types, const std::vector<size_t>& candidates) {
  std::vector<bool> reached(types.elements.size());
  size_t best = 0;
  size_t most = 0;
  for (const size_t candidate : candidates) {
    if (reached[candidate]) continue;  // It cannot reach more than the one that reached it.
    types.root = candidate;
    const std::vector<size_t> reach = ReachableElements(types);
    for (const size_t type : reach) reached[type] = true;
    if (reach.size() <= most) continue;
    best = candidate;
    most = reach.size();
  }
  return best;
}

}  // namespace

RootGuess GuessRoot(const ViewDefinition& types, const std::vector<const DtdElement*>& written,
                    const DtdFile& main) {
  const std::vector<bool> named = NamedByOthers(types, written);
  const auto is_top = [&](size_t type) {
    return !named[type] && !types.elements[type].children.empty();
  };
  std::vector<size_t> order(written.size());
  std::iota(order.begin(), order.end(), 0);
  const auto first = std::find_if(order.begin(), order.end(), [&](size_t type) {
    return written[type]->place.file.get() == &main;
  });
  if (first != order.end() && is_top(*first)) return {*first, true};
  const auto tops = std::stable_partition(order.begin(), order.end(), is_top) - order.begin();
  const size_t best = FarthestReaching(types, order);
  return {best, order.size() == 1 || (tops == 1 && is_top(best))};
}

}  // namespace viewgate
