#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "hype/expression/evaluator.h"
#include "hype/expression/sequence.h"

namespace viewgate {

// The sibling axes, following and preceding. A step's candidates are put in view order once, and
// each context finds its own among them by a search, so many contexts do not make it quadratic.
class SidewaysAxes {
 public:
  explicit SidewaysAxes(Evaluator& evaluator)
      : evaluator_(evaluator), paths_(evaluator.tree().paths()) {}

  NodeList Follow(const stage::Sideways& step, NodeSpan contexts);

  // Before the step's positional predicates. The pieces last as long as this does.
  Sequence From(const stage::Sideways& step, ViewNode context);

  bool Joins(const SidewaysJoin& join, const Focus& focus);

 private:
  using Places = SmallVector<uint32_t, 2>;

  struct Candidates {
    NodeList nodes;  // In view order.
    // For siblings: where the children of each parent in the block begin.
    Vector<uint32_t> family_starts;
    size_t last_place = 0;
    // For a join: the places of the nodes with each key.
    std::optional<HashMap<std::string_view, Places>> places_by_key;
    TextShelf keys;
  };

  Candidates* CandidatesFor(const stage::Sideways& step, ViewNode context);
  Candidates& Gather(const stage::Sideways& step, ViewNode origin);
  NodeList SiblingsAt(const stage::Sideways& step, size_t place, NodeSpan contexts);
  NodeSpan Siblings(const stage::Sideways& step, const Candidates& candidates, ViewNode context,
                    Row parent) const;
  Sequence Preceding(const stage::Sideways& step, Candidates& candidates, ViewNode context);
  size_t CountUpTo(Candidates& candidates, ViewPaths::Relation last, ViewNode node) const;
  void IndexByKey(const Op& key, Candidates& candidates);

  using Key = std::pair<const stage::Sideways*, uint64_t>;

  Evaluator& evaluator_;
  ViewPaths& paths_;
  Deque<Candidates> candidates_;
  HashMap<Key, Candidates*> by_key_;
  Key last_key_{};
  Candidates* last_ = nullptr;
};

}  // namespace viewgate
