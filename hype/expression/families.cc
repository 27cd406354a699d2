// A counting sort by parent. It is stable and takes the paths item by item, so a family needs
// sorting only where two paths share an item.

#include "hype/expression/families.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace viewgate {

Vector<uint32_t> SortIntoFamilies(const ViewPaths& paths, RowRange parents, NodeList& children) {
  Vector<NodeSpan> runs;
  for (NodeSpan rest = children; !rest.empty(); rest = rest.subspan(runs.back().size())) {
    const auto same_path = [&rest](ViewNode node) { return node.path == rest.front().path; };
    runs.emplace_back(rest.begin(), std::partition_point(rest.begin(), rest.end(), same_path));
  }
  const auto item = [&paths](NodeSpan run) { return paths.view()[paths[run[0].path].edge].item; };
  std::sort(runs.begin(), runs.end(), [&](NodeSpan a, NodeSpan b) { return item(a) < item(b); });

  Budget::Spend(children.size());
  Vector<uint32_t> starts(parents.end - parents.begin + 2);
  Vector<Row> families(children.size());
  Row* family = families.data();
  for (const NodeSpan run : runs) {
    for (const ViewNode child : run) {
      *family = paths.ParentOf(child).row - parents.begin;
      ++starts[*family++ + 2];
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  NodeList sorted(children.size());
  family = families.data();
  for (const NodeSpan run : runs) {
    for (const ViewNode child : run) sorted[starts[*family++ + 1]++] = child;
  }
  starts.pop_back();

  // A large family is a few sorted runs, which a merge sort takes best.
  constexpr size_t kLargestInserted = 16;
  const auto share_an_item = [&](NodeSpan a, NodeSpan b) { return item(a) == item(b); };
  if (std::adjacent_find(runs.begin(), runs.end(), share_an_item) != runs.end()) {
    for (size_t i = 0; i + 1 < starts.size(); ++i) {
      Budget::Spend(size_t{8} * (starts[i + 1] - starts[i]));
      const std::span siblings(sorted.data() + starts[i], starts[i + 1] - starts[i]);
      const auto earlier = [&paths](ViewNode a, ViewNode b) {
        return paths.IsEarlierSibling(a, b);
      };
      if (siblings.size() > kLargestInserted) {
        std::stable_sort(siblings.begin(), siblings.end(), earlier);
      } else {
        std::sort(siblings.begin(), siblings.end(), earlier);
      }
    }
  }
  children = std::move(sorted);
  return starts;
}

}  // namespace viewgate
