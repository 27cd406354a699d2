#include "hype/nodes/source_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

namespace viewgate {
namespace {

// A source node, then an index into the unsorted nodes.
using Key = uint64_t;

constexpr size_t kLongestCompared = 192;

// A radix sort: it has no branch to mispredict, and its counters stay in the first-level cache.
void SortBySourceNode(Vector<Key>& keys, size_t node_count) {
  if (keys.size() <= kLongestCompared) return std::sort(keys.begin(), keys.end());
  const auto bits = static_cast<unsigned>(std::bit_width(node_count));
  constexpr unsigned kWidestDigit = 9;
  const unsigned passes = (bits + kWidestDigit - 1) / kWidestDigit;
  const unsigned width = (bits + passes - 1) / passes;
  Vector<Key> sorted(keys.size());
  for (unsigned pass = 0; pass < passes; ++pass) {
    Budget::Spend(keys.size() / 4);
    const auto digit = [shift = 32 + pass * width, mask = (1U << width) - 1](Key key) {
      return key >> shift & mask;
    };
    std::array<uint32_t, 1 << kWidestDigit> places{};
    for (const Key key : keys) ++places[digit(key)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), 0U);
    for (const Key key : keys) sorted[places[digit(key)]++] = key;
    keys.swap(sorted);
  }
}

}  // namespace

NodeList InSourceOrder(const ViewPaths& paths, const NodeSet& set, size_t begin, size_t end) {
  const Store& store = paths.store();
  // No path can have more than `end` nodes on the page or before it.
  size_t total = 0;
  for (const PathRows& part : set) total += std::min(part.rows.Count(), end);
  Vector<ViewNode> nodes(total);
  Vector<Key> keys(total);
  size_t next = 0;
  for (const PathRows& part : set) {
    const size_t first = next;
    part.rows.ForEachUntil([&](Row row) {
      nodes[next++] = {part.path, row};
      return next - first == end;
    });
    // In a loop of their own, the cache misses overlap.
    const Column& column = store.column(paths[part.path].column);
    for (size_t i = first; i < next; ++i) {
      keys[i] = Key{Index(store.NodeAt(column, nodes[i].row))} << 32 | i;
    }
  }
  SortBySourceNode(keys, store.node_count());
  NodeList page(end - begin);
  std::transform(keys.data() + begin, keys.data() + end, page.data(),
                 [&nodes](Key key) { return nodes[static_cast<uint32_t>(key)]; });
  return page;
}

}  // namespace viewgate
