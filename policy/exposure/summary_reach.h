#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "hype/store/store.h"
#include "policy/exposure/reach_automaton.h"

namespace viewgate {

// Runs a reach automaton over a source's path summary, so what it finds holds for every source with
// no other label paths. It borrows both.
class SummaryReach {
 public:
  struct Sighting {
    Sight sight;
    RuleId rule;
    size_t visit;  // The lower, the shorter its walk.
  };

  SummaryReach(const ReachAutomaton& automaton, const Store& store);

  // The most that is seen of a column's nodes.
  const std::optional<Sighting>& At(ColumnId column) const { return sightings_[Index(column)]; }

  Walk WalkTo(const Sighting& sighting) const;

 private:
  struct Visit {
    const Move* move;
    ColumnId column;
    size_t previous;
  };

  const Store& store_;
  std::vector<Visit> visits_;
  std::vector<std::optional<Sighting>> sightings_;
};

}  // namespace viewgate
