#include "policy/exposure/shadow.h"

#include <algorithm>
#include <set>
#include <utility>

#include "rewrite/analysis/implication.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

using Kind = Move::Kind;

// Whether a move may yet matter, once all that can be made on the spot have been.
bool Waits(const Move& move) {
  return move.kind != Kind::kStay && move.kind != Kind::kIs && move.kind != Kind::kShows;
}

}  // namespace

ShadowId Shadow::After(ShadowId shadow, const Move& move, Letter letter) {
  if (move.kind == Kind::kToRoot) return AtDocument();
  const bool tells =
      mode_ == Mode::kCertain &&
      (move.kind == Kind::kAssume || move.kind == Kind::kOpen || move.kind == Kind::kClose);
  if (!tells && move.kind != Kind::kDown) return shadow;
  const std::tuple key(shadow, move.kind, tells ? Index(IdOf(move.expr)) : Index(letter));
  if (const auto known = transitions_.find(key); known != transitions_.end()) return known->second;
  return transitions_[key] = Settle(Advance(*states_[Index(shadow)], move, letter));
}

Shadow::State Shadow::Advance(State state, const Move& move, Letter letter) {
  if (move.kind == Kind::kAssume) {
    const TextId fact = IdOf(move.expr);
    const auto at = std::lower_bound(state.facts.begin(), state.facts.end(), fact);
    if (at == state.facts.end() || *at != fact) state.facts.insert(at, fact);
    return state;
  }
  const auto is_same = [&](const ExprPtr& expr) { return IdOf(expr) == IdOf(move.expr); };
  std::vector<PlaceId> reached;
  for (const PlaceId place : state.places) {
    for (const Move& own : automaton_[place].moves) {
      if (own.kind != move.kind) continue;
      if (own.kind == Kind::kDown ? own.Passes(alphabet_[letter]) : is_same(own.expr)) {
        reached.push_back(own.target);
      }
    }
  }
  if (move.kind == Kind::kDown) return {std::move(reached), letter};
  // A walk that stayed in the path could close it for a later start, and so for other positions.
  std::erase_if(state.places, [&](PlaceId place) {
    const std::vector<ExprPtr>& inside = automaton_[place].inside;
    return move.kind == Kind::kClose && std::any_of(inside.begin(), inside.end(), is_same);
  });
  state.places.insert(state.places.end(), reached.begin(), reached.end());
  return state;
}

ShadowId Shadow::Settle(State state) {
  std::set<PlaceId> reached(state.places.begin(), state.places.end());
  std::vector<PlaceId> pending = std::exchange(state.places, {});
  while (!pending.empty()) {
    const Place& place = automaton_[pending.back()];
    pending.pop_back();
    Budget::Spend(place.moves.size());
    for (const Move& move : place.moves) {
      if (!CanTake(move, state)) continue;
      if (move.kind == Kind::kShows) state.sight = std::max(state.sight, {move.sight});
      if (reached.insert(move.target).second) pending.push_back(move.target);
    }
  }
  std::copy_if(reached.begin(), reached.end(), std::back_inserter(state.places), [&](PlaceId id) {
    return std::any_of(automaton_[id].moves.begin(), automaton_[id].moves.end(), Waits);
  });
  if (state.places.empty()) state = {.sight = state.sight};
  const auto [entry, added] = ids_.try_emplace(std::move(state), IdAt<ShadowId>(states_.size()));
  if (added) {
    Budget::Claim(sizeof(State) + sizeof(PlaceId) * entry->first.places.size());
    states_.push_back(&entry->first);
  }
  return entry->second;
}

bool Shadow::CanTake(const Move& move, const State& state) const {
  if (move.kind == Kind::kIs) return move.Passes(alphabet_[state.letter]);
  if (move.kind == Kind::kToRoot) return state.letter == Letter::kDocument;
  if (!Waits(move)) return true;
  if (mode_ == Mode::kHopeful) return move.kind != Kind::kDown;
  if (move.kind != Kind::kAssume) return false;
  std::vector<ExprPtr> facts;
  facts.reserve(state.facts.size());
  for (const TextId fact : state.facts) facts.push_back(texts_[Index(fact)]);
  return Imply(facts, move.expr);
}

bool Shadow::Computes(ShadowId shadow, const Move& value) {
  for (const PlaceId place : states_[Index(shadow)]->places) {
    for (const Move& move : automaton_[place].moves) {
      if (move.kind != Kind::kComputesWhole || IdOf(move.expr) != IdOf(value.expr)) continue;
      if (move.tells_presence || !value.tells_presence) return true;
    }
  }
  return false;
}

Shadow::TextId Shadow::IdOf(const ExprPtr& expr) {
  const auto [known, unseen] = text_by_address_.try_emplace(expr.get());
  if (unseen) {
    const auto [entry, added] =
        text_by_fingerprint_.try_emplace(Fingerprint(*expr), IdAt<TextId>(texts_.size()));
    if (added) texts_.push_back(expr);
    known->second = entry->second;
  }
  return known->second;
}

}  // namespace viewgate
