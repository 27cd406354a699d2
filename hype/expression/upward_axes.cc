#include "hype/expression/upward_axes.h"

#include <algorithm>
#include <functional>
#include <map>

#include "hype/bits/row_moves.h"

namespace viewgate {

NodeList Climb(const ViewPaths& paths, const stage::Upward& step, ViewNode from) {
  NodeList found;
  if (step.axis == Axis::kAncestorOrSelf && paths.Matches(from.path, *step.test)) {
    found.push_back(from);
  }
  while (from.path != ViewPathId::kDocument) {
    Budget::Spend();
    from = paths.ParentOf(from);
    if (paths.Matches(from.path, *step.test)) found.push_back(from);
    if (step.axis == Axis::kParent) break;
  }
  std::reverse(found.begin(), found.end());
  return found;
}

NodeSet Climb(const ViewPaths& paths, const stage::Upward& step, const NodeSet& from) {
  struct Level {
    Bits climbing;
    Bits reached;
  };
  // Children come before their parents, so all of a level's rows are there when its turn comes.
  std::map<ViewPathId, Level, std::greater<>, Metered<std::pair<const ViewPathId, Level>>> levels;
  for (const PathRows& part : from) {
    levels[part.path] = {part.rows, step.axis == Axis::kAncestorOrSelf ? part.rows : Bits()};
  }
  NodeSet found;
  for (const auto& [id, level] : levels) {
    Budget::Spend(8);
    if (!level.reached.empty() && paths.Matches(id, *step.test))
      found.push_back({id, level.reached});
    if (id == ViewPathId::kDocument || level.climbing.empty()) continue;
    const ViewPath path = paths[id];
    const Bits parents =
        LiftTo(paths.store(), path.column, level.climbing, paths[path.parent].column);
    Level& above = levels[path.parent];
    above.reached = Union(above.reached, parents);
    if (step.axis != Axis::kParent) above.climbing = Union(above.climbing, parents);
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace viewgate
