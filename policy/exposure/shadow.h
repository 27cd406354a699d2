#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "policy/exposure/alphabet.h"
#include "rewrite/base/metered_hash.h"

namespace viewgate {

enum class ShadowId : uint32_t {};

// Follows the walk of one reach automaton with all the walks that another can make beside it: the
// subset construction, made as it is needed. It borrows the automaton and the alphabet.
class Shadow {
 public:
  enum class Mode {
    kHopeful,  // Every filter passes.
    kCertain   // Only filters that the followed walk has made sure of, and no computed values.
  };

  Shadow(const ReachAutomaton& automaton, const Alphabet& alphabet, Mode mode)
      : automaton_(automaton), alphabet_(alphabet), mode_(mode) {}

  ShadowId AtDocument() { return Settle({.places = {PlaceId::kStart}}); }

  // After the followed walk has made `move`, which ends at `letter`.
  ShadowId After(ShadowId shadow, const Move& move, Letter letter);

  // The most that is seen of the node where the shadow stands.
  std::optional<Sight> SightAt(ShadowId shadow) const { return states_[Index(shadow)]->sight; }

  // Whether an attribute or a mask that is computed from that node tells all that `value` does,
  // which is a kComputes or a kComputesWhole.
  bool Computes(ShadowId shadow, const Move& value);

 private:
  enum class TextId : uint32_t {};  // Equal for expressions that are the same.

  struct State {
    std::vector<PlaceId> places{};
    Letter letter = Letter::kDocument;
    std::optional<Sight> sight{};
    std::vector<TextId> facts{};  // The filters that are known to pass at this node.

    bool operator<(const State& other) const {
      return std::tie(places, letter, sight, facts) <
             std::tie(other.places, other.letter, other.sight, other.facts);
    }
  };

  State Advance(State state, const Move& move, Letter letter);
  ShadowId Settle(State state);
  bool CanTake(const Move& move, const State& state) const;
  TextId IdOf(const ExprPtr& expr);

  const ReachAutomaton& automaton_;
  const Alphabet& alphabet_;
  Mode mode_;
  std::map<State, ShadowId> ids_;
  std::vector<const State*> states_;
  HashMap<std::tuple<ShadowId, Move::Kind, uint32_t>, ShadowId> transitions_;
  std::map<const Expr*, TextId> text_by_address_;
  std::map<std::string, TextId> text_by_fingerprint_;
  std::vector<ExprPtr> texts_;
};

}  // namespace viewgate
