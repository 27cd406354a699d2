#pragma once

// Intersects two reach automata over every possible source.

#include <functional>
#include <optional>
#include <vector>

#include "policy/exposure/reach_automaton.h"

namespace viewgate {

// What the other automaton makes of a node that the leading one shows.
struct Standing {
  std::optional<Sight> sight{};  // If its filters pass.
  bool has_value = false;        // Likewise, it computes the very value that shows the node.
  bool is_certain = false;       // It shows the node plainly whenever the leader's walk does.
};

struct Meeting {
  const Move& move;  // The leader's kShows.
  const Label& label;
  Standing other;
  // The same for the element that the rule starts from, unless the walk has left its subtree.
  std::optional<Standing> above;
  std::function<Walk()> walk;  // Good only while the meeting is being visited.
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
