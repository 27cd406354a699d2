#include "hype/nodes/view_order.h"

#include <algorithm>

#include "hype/nodes/source_order.h"
#include "hype/nodes/view_walk.h"

namespace viewgate {
namespace {

// Below this, comparing pairs costs less than setting up a walk.
constexpr size_t kLongestCompared = 24;

void VisitByRow(const PathRows& part, PageCutter& page) {
  Vector<ViewNode> batch;
  for (RowCursor rows(part.rows); !page.done(); page.Take(batch)) {
    Budget::Spend(page.next_batch_size() / 4);
    batch.resize(page.next_batch_size());
    for (ViewNode& node : batch) {
      node = {part.path, rows.row()};
      rows.Advance();
    }
  }
}

}  // namespace

void VisitInViewOrder(const ViewPaths& paths, const NodeSet& set, size_t offset, size_t limit,
                      BatchVisitor visit) {
  const size_t count = Count(set);
  if (offset >= count || limit == 0) return;
  PageCutter page(offset, std::min(limit, count - offset), visit);
  if (set.size() == 1) return VisitByRow(set.front(), page);
  if (paths.view().root() == TypeId::kVerbatim) return VisitInSourceOrder(paths, set, count, page);
  ViewWalk walk(paths, set);
  if (walk.keeps_source_order()) return VisitInSourceOrder(paths, set, count, page);
  walk.Run(page);
}

void SortInViewOrder(const ViewPaths& paths, NodeList& nodes) {
  if (nodes.empty() || nodes.front().path == nodes.back().path) return;
  if (nodes.size() > kLongestCompared) {
    ViewNode* next = nodes.data();
    VisitInViewOrder(paths, ToSet(nodes), 0, nodes.size(), [&next](NodeSpan batch) {
      next = std::copy(batch.begin(), batch.end(), next);
    });
  } else {
    std::sort(nodes.begin(), nodes.end(),
              [&paths](ViewNode a, ViewNode b) { return paths.IsBefore(a, b); });
  }
}

ViewNode FirstInViewOrder(const ViewPaths& paths, NodeSpan nodes) {
  ViewNode first = nodes.front();
  for (size_t i = 1; first.path != nodes.back().path && i < nodes.size(); ++i) {
    if (nodes[i].path != nodes[i - 1].path && paths.IsBefore(nodes[i], first)) first = nodes[i];
  }
  return first;
}

}  // namespace viewgate
