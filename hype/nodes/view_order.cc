// The nodes of one path are in view order by row. Several paths form a tree, and only its junctions
// matter: the paths that are selected or where it forks. A walk of the view visits just the nodes
// of junctions that have something selected at or below them. Each junction meets its rows in
// order, and keeps a heap of the next row of each branch. Where no junction reorders the source, a
// sort by source node is quicker.

#include "hype/nodes/view_order.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "hype/bits/row_moves.h"
#include "hype/nodes/source_order.h"

namespace viewgate {
namespace {

constexpr Row kNoRow = std::numeric_limits<Row>::max();

// Below this, comparing pairs costs less than setting up the walk.
constexpr size_t kLongestCompared = 24;

struct Junction;

// From a junction, through one child path, to the next junction below.
struct Branch {
  Junction* target;
  ColumnId child_column;
  uint32_t item;
  uint32_t rank;
  bool shares_item = false;
};

// The next row of a branch, with its place: by parent row and item, then by source node and rank.
struct Head {
  uint64_t major;
  uint64_t minor;
  const Branch* branch;
  Row row;

  Row parent_row() const { return static_cast<Row>(major >> 32); }
  bool operator>(const Head& other) const {
    return major != other.major ? major > other.major : minor > other.minor;
  }
};

struct Junction {
  ViewPathId path;
  ColumnId column;
  Bits selected{};
  Bits visited{};
  SmallVector<Branch, 2> branches{};
  SmallVector<Head, 2> heads{};
};

class ViewWalk {
 public:
  ViewWalk(const ViewPaths& paths, const NodeSet& set) : paths_(paths), store_(paths.store()) {
    Build(set);
  }

  bool keeps_source_order() const { return keeps_source_order_; }

  // Stops when `visit` returns false.
  template <typename Visit>
  void Run(Visit visit) {
    struct Place {
      Junction* junction;
      Row row;
    };
    for (Junction* fork : forks_) Prepare(*fork);
    Vector<Place> stack;
    for (Row top = FirstRow(*top_, 0); top != kNoRow; top = FirstRow(*top_, top + 1)) {
      if (top_->selected.Has(top) && !visit(ViewNode{top_->path, top})) return;
      stack.push_back({top_, top});
      while (!stack.empty()) {
        Junction& junction = *stack.back().junction;
        const Head head = junction.heads.front();
        if (head.parent_row() != stack.back().row) {
          stack.pop_back();
          continue;
        }
        Budget::Spend();
        Advance(junction);
        Junction& below = *head.branch->target;
        const bool is_last = below.branches.empty();
        if ((is_last || below.selected.Has(head.row)) && !visit(ViewNode{below.path, head.row})) {
          return;
        }
        if (!is_last) stack.push_back({&below, head.row});
      }
    }
  }

 private:
  struct Arrival {
    ViewPathId at;
    ViewPathId through;  // The same as `at` for the set's own rows.
    Junction* from;

    bool operator<(const Arrival& other) const { return at < other.at; }
  };

  // Climbs from the deepest paths, and makes a junction wherever two climbs meet.
  void Build(const NodeSet& set) {
    Vector<Arrival> climbs;
    for (const PathRows& part : set) climbs.push_back({part.path, part.path, &Add(part)});
    std::make_heap(climbs.begin(), climbs.end());
    SmallVector<Arrival, 4> here;
    while (!climbs.empty()) {
      Budget::Spend(4);
      const ViewPathId at = climbs.front().at;
      for (here.clear(); !climbs.empty() && climbs.front().at == at; climbs.pop_back()) {
        std::pop_heap(climbs.begin(), climbs.end());
        here.push_back(climbs.back());
      }
      top_ = here.size() == 1 ? here[0].from : &Join(at, here);
      if (climbs.empty()) break;
      climbs.push_back({paths_[at].parent, at, top_});
      std::push_heap(climbs.begin(), climbs.end());
    }
  }

  Junction& Add(const PathRows& part) {
    return junctions_.emplace_back(
        Junction{part.path, paths_[part.path].column, part.rows, part.rows});
  }

  Junction& Join(ViewPathId at, std::span<const Arrival> arrivals) {
    const auto own = std::find_if(arrivals.begin(), arrivals.end(),
                                  [at](const Arrival& arrival) { return arrival.through == at; });
    Junction& junction = own != arrivals.end() ? *own->from : Add({at, Bits()});
    for (const Arrival& arrival : arrivals) {
      if (arrival.through == at) continue;
      const ViewEdge& edge = paths_.view()[paths_[arrival.through].edge];
      junction.branches.push_back(
          {arrival.from, paths_[arrival.through].column, edge.item, edge.rank});
    }
    auto& branches = junction.branches;
    std::sort(branches.begin(), branches.end(), [](const Branch& a, const Branch& b) {
      return std::pair(a.item, a.child_column) < std::pair(b.item, b.child_column);
    });
    for (size_t i = 1; i < branches.size(); ++i) {
      Branch& before = branches[i - 1];
      const bool one_item = before.item == branches[i].item;
      if (one_item) before.shares_item = branches[i].shares_item = true;
      // If one child's source can hold another's, their descendants interleave in the source.
      keeps_source_order_ &=
          one_item && !store_.IsAtOrBelow(branches[i].child_column, before.child_column);
    }
    return *forks_.emplace_back(&junction);
  }

  void Prepare(Junction& junction) const {
    for (const Branch& branch : junction.branches) {
      const Junction& below = *branch.target;
      junction.visited =
          Union(junction.visited, LiftTo(store_, below.column, below.visited, junction.column));
      junction.heads.push_back(HeadFrom(junction, branch, 0));
    }
    std::make_heap(junction.heads.begin(), junction.heads.end(), std::greater<>());
  }

  static Row FirstRow(const Junction& junction, Row from) {
    const Row end = junction.visited.window().end * kRowsPerWord;
    const Row row = junction.visited.FirstIn({from, end});
    return row < end ? row : kNoRow;
  }

  Head HeadFrom(const Junction& junction, const Branch& branch, Row from) const {
    const Row row = FirstRow(*branch.target, from);
    if (row == kNoRow) return {uint64_t{kNoRow} << 32, 0, &branch, row};
    const Row child = store_.AncestorRow(branch.target->column, row, branch.child_column);
    const Row parent = store_.AncestorRow(branch.child_column, child, junction.column);
    const uint64_t node = branch.shares_item ? Index(store_.NodeAt(branch.child_column, child)) : 0;
    return {uint64_t{parent} << 32 | branch.item, node << 32 | branch.rank, &branch, row};
  }

  // Replaces the top of the heap, in one sift where the standard library would make two.
  void Advance(Junction& junction) const {
    Head* heads = junction.heads.data();
    const size_t count = junction.heads.size();
    const Head next = HeadFrom(junction, *heads[0].branch, heads[0].row + 1);
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
      if (child + 1 < count && heads[child] > heads[child + 1]) ++child;
      if (!(next > heads[child])) break;
      heads[std::exchange(hole, child)] = heads[child];
    }
    heads[hole] = next;
  }

  const ViewPaths& paths_;
  const Store& store_;
  Deque<Junction> junctions_;
  Vector<Junction*> forks_;  // Those with branches, from the bottom up.
  Junction* top_ = nullptr;
  bool keeps_source_order_ = true;
};

}  // namespace

NodeList InViewOrder(const ViewPaths& paths, const NodeSet& set, size_t offset, size_t limit) {
  const size_t count = Count(set);
  limit = offset < count ? std::min(limit, count - offset) : 0;
  if (limit == 0) return {};
  std::optional<ViewWalk> walk;
  if (set.size() > 1) walk.emplace(paths, set);
  if (walk && walk->keeps_source_order()) return InSourceOrder(paths, set, offset, offset + limit);
  NodeList page(limit);
  ViewNode* next = page.data();
  const ViewNode* const end = next + page.size();
  const auto take = [&](ViewNode node) {
    if (offset > 0) {
      --offset;
    } else {
      *next++ = node;
    }
    return next != end;
  };
  if (walk) {
    walk->Run(take);
  } else {
    set[0].rows.ForEachUntil([&](Row row) { return !take({set[0].path, row}); });
  }
  return page;
}

void SortInViewOrder(const ViewPaths& paths, NodeList& nodes) {
  if (nodes.empty() || nodes.front().path == nodes.back().path) return;
  if (nodes.size() > kLongestCompared) {
    nodes = InViewOrder(paths, ToSet(nodes), 0, nodes.size());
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
