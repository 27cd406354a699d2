#include "policy/exposure/summary_reach.h"

#include <algorithm>
#include <utility>

#include "rewrite/base/metered_hash.h"

namespace viewgate {
namespace {

using Kind = Move::Kind;

template <typename Visit>
void ForEachEnd(const Move& move, const Store& store, ColumnId from, Visit visit) {
  if (move.kind == Kind::kDown) {
    for (const auto [child, name, kind] : store.children(from)) {
      if (move.Passes(store.label(child))) visit(child);
    }
  } else if (move.kind == Kind::kUp) {
    if (from != ColumnId::kDocument) visit(store.column(from).parent);
  } else if (move.kind != Kind::kIs || move.Passes(store.label(from))) {
    visit(move.kind == Kind::kToRoot ? ColumnId::kDocument : from);
  }
}

}  // namespace

SummaryReach::SummaryReach(const ReachAutomaton& automaton, const Store& store)
    : store_(store),
      visits_({{nullptr, ColumnId::kDocument, 0}}),
      sightings_(store.column_count()) {
  HashSet<std::pair<PlaceId, ColumnId>> seen;
  for (size_t next = 0; next < visits_.size(); ++next) {
    const Visit visit = visits_[next];
    const PlaceId place = next == 0 ? PlaceId::kStart : visit.move->target;
    std::optional<Sighting>& best = sightings_[Index(visit.column)];
    if (next > 0 && visit.move->kind == Kind::kShows &&
        (!best || best->sight < visit.move->sight)) {
      best = {visit.move->sight, visit.move->rule, next};
    }
    if (!seen.emplace(place, visit.column).second) continue;
    for (const Move& move : automaton[place].moves) {
      ForEachEnd(move, store, visit.column, [&](ColumnId end) {
        visits_.push_back({&move, end, next});
      });
    }
  }
}

Walk SummaryReach::WalkTo(const Sighting& sighting) const {
  Walk walk;
  for (size_t at = sighting.visit; at != 0; at = visits_[at].previous) {
    walk.push_back({visits_[at].move, store_.label(visits_[at].column)});
  }
  std::reverse(walk.begin(), walk.end());
  return walk;
}

}  // namespace viewgate
