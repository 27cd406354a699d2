// The source is taken one window at a time, each wide enough to hold about a batch of the set.

#include "hype/nodes/source_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <numeric>

namespace viewgate {
namespace {

// A source node's place in its window, then an index into the window's unsorted nodes.
using Key = uint64_t;

constexpr uint64_t kNoNode = std::numeric_limits<uint64_t>::max();

// A radix sort has no branch to mispredict, and its counters stay in the first-level cache.
void SortKeys(Vector<Key>& keys, uint64_t window_width, Vector<Key>& spare) {
  constexpr size_t kLongestCompared = 96;
  constexpr unsigned kWidestDigit = 10;
  if (keys.size() <= kLongestCompared) return std::sort(keys.begin(), keys.end());
  const auto bits = static_cast<unsigned>(std::bit_width(window_width));
  const unsigned passes = (bits + kWidestDigit - 1) / kWidestDigit;
  const unsigned width = (bits + passes - 1) / passes;
  spare.resize(keys.size());
  for (unsigned pass = 0; pass < passes; ++pass) {
    const auto digit = [shift = 32 + pass * width, mask = (1U << width) - 1](Key key) {
      return key >> shift & mask;
    };
    std::array<uint32_t, 1 << kWidestDigit> places{};
    for (const Key key : keys) ++places[digit(key)];
    std::exclusive_scan(places.data(), places.data() + (1U << width), places.data(), 0U);
    for (const Key key : keys) spare[places[digit(key)]++] = key;
    keys.swap(spare);
  }
}

struct Stream {
  ViewPathId path;
  const Column* column;
  RowCursor rows;
};

}  // namespace

void VisitInSourceOrder(const ViewPaths& paths, const NodeSet& set, PageCutter& page) {
  const Store& store = paths.store();
  const auto head = [&store](const Stream& stream) {
    return stream.rows.done() ? kNoNode : Index(store.NodeAt(*stream.column, stream.rows.row()));
  };
  Vector<Stream> streams;
  uint64_t begin = kNoNode;
  uint64_t last = 0;
  for (const PathRows& part : set) {
    streams.push_back({part.path, &store.column(paths[part.path].column), RowCursor(part.rows)});
    begin = std::min(begin, head(streams.back()));
    last = std::max<uint64_t>(last, Index(paths.SourceOf({part.path, part.rows.Extent().end - 1})));
  }
  const uint64_t spacing = (last - begin) / Count(set) + 1;
  Vector<ViewNode> nodes, sorted;
  Vector<Key> keys, spare;
  while (!page.done() && begin != kNoNode) {
    // Each window looks at every path, so it must hold at least as many nodes.
    const uint64_t width =
        std::min(spacing * std::max(page.next_batch_size(), set.size()), last - begin + 1);
    uint64_t next_begin = kNoNode;
    nodes.clear();
    keys.clear();
    for (Stream& stream : streams) {
      uint64_t node = head(stream);
      for (; node < begin + width; node = head(stream)) {
        keys.push_back((node - begin) << 32 | nodes.size());
        nodes.push_back({stream.path, stream.rows.row()});
        stream.rows.Advance();
      }
      next_begin = std::min(next_begin, node);
    }
    Budget::Spend(nodes.size() + streams.size());
    SortKeys(keys, width, spare);
    sorted.resize(nodes.size());
    std::transform(keys.begin(), keys.end(), sorted.begin(),
                   [&nodes](Key key) { return nodes[static_cast<uint32_t>(key)]; });
    page.Take(sorted);
    begin = next_begin;
  }
}

}  // namespace viewgate
