#pragma once

// What a view can reach in a source, as an automaton that walks over label paths. It looks at names
// only. Filters are moves that always succeed, kept so that a walk can say what it assumed.

#include <cstdint>
#include <optional>
#include <vector>

#include "hype/store/label.h"
#include "policy/exposure/rules.h"
#include "rewrite/automaton/mfa.h"

namespace viewgate {

// What callers learn of a source node, from the least to the most.
enum class Sight : uint8_t {
  kFilter,  // Only a filter reads it.
  kMasked,  // A value is computed from it.
  kCopied,  // A value is its own, if it is the first that a path selects.
  kPlain
};

enum class PlaceId : uint32_t { kStart = 0 };

struct Move {
  enum class Kind : uint8_t {
    kStay,  // With an `expr`, what follows is read by that filter.
    kDown,  // To a child or attribute that passes `test`.
    kIs,    // The node passes `test`.
    kUp,
    kToRoot,    // With an `expr`, that is a step that cannot be followed, and may lead anywhere.
    kAssume,    // The filter `expr` passes.
    kOpen,      // The path `expr`, which counts positions, starts here,
    kClose,     // and selects this node.
    kComputes,  // What follows counts only through the value of `expr`,
    kComputesWhole,  // which is also all of an attribute or a mask.
    kShows
  };

  Kind kind;
  PlaceId target;
  RuleId rule;
  ExprPtr expr{};  // Of kDown and kIs, the step that `test` was made from.
  std::optional<LabelTest> test{};
  Sight sight = Sight::kPlain;  // Of kShows.
  bool tells_name = false;      // A kShows that gives away the node's name in the source.
  bool tells_presence = false;  // A kComputesWhole that is absent if `expr` selects nothing.
  bool takes_in = false;        // A kDown within a subtree that is shown whole.
  bool goes_back = false;       // A kDown to a node before the one that the walk came from.

  bool Passes(const Label& label) const { return test->Matches(label.kind, label.name); }
};

struct Place {
  std::vector<Move> moves{};
  std::vector<ExprPtr> inside{};  // The paths that are open here.
};

// The start is at the document node.
struct ReachAutomaton {
  const Place& operator[](PlaceId id) const { return places[Index(id)]; }

  std::vector<Place> places;
};

// Over one source's path summary a step upwards can be followed; over all sources it cannot. "With
// filters" adds what they read, as kFilter: all filters, or those inside attributes and masks.
enum class Ground { kOneSummary, kOneSummaryWithFilters, kAllSources, kAllSourcesWithValueFilters };

// Throws InputError if the automaton would be too large.
ReachAutomaton ReachOfView(const Rules& rules, Ground ground);

// Shows all that is at or below an absolute path.
ReachAutomaton ReachOfSubtrees(const ExprPtr& path);

// A walk from the start, whose last move is kShows. It borrows its moves from the automaton.
struct Stride {
  const Move* move;
  Label label;  // Where the move ends.
};
using Walk = std::vector<Stride>;

}  // namespace viewgate
