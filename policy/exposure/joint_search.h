#pragma once

// Intersects two reach automata over every possible source.

#include <functional>
#include <optional>
#include <vector>

#include "policy/exposure/reach_automaton.h"

namespace viewgate {

// A node that the leading automaton shows, and what the other makes of it.
struct Meeting {
  const Move& move;                  // The leader's kShows.
  std::optional<Sight> other_sight;  // If its filters pass.
  bool other_has_value;              // Likewise, it computes the very value that shows the node.
  bool other_is_certain;             // It shows the node plainly whenever this walk does.
  std::function<Walk()> walk;        // Good only while the meeting is being visited.
};

struct JointSearch {
  const ReachAutomaton& leader;
  const ReachAutomaton& other;
  QualifiedName likely_root;
  std::vector<LabelTest> impossible_roots{};
};

// Visits the meetings, those with shorter paths first, until `visit` gives false. It passes over a
// computed value that the other surely computes too. Throws InputError if there are too many.
void VisitMeetings(const JointSearch& search, const std::function<bool(const Meeting&)>& visit);

}  // namespace viewgate
