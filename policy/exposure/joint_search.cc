#include "policy/exposure/joint_search.h"

#include <algorithm>
#include <tuple>

#include "policy/exposure/shadow.h"
#include "rewrite/base/metered_hash.h"

namespace viewgate {
namespace {

using Kind = Move::Kind;

// The subset construction can be exponential. Memory, unlike time, gives every run one verdict.
constexpr size_t kMostBytes = 256 << 20;

class Searcher {
 public:
  explicit Searcher(const JointSearch& search)
      : search_(search),
        alphabet_({&search.leader, &search.other}, search.likely_root),
        hopeful_(search.other, alphabet_, Shadow::Mode::kHopeful),
        certain_(search.other, alphabet_, Shadow::Mode::kCertain) {}

  void Run(const std::function<bool(const Meeting&)>& visit) {
    visits_.push_back(
        {nullptr, Letter::kDocument, hopeful_.AtDocument(), certain_.AtDocument(), 0});
    for (pending_ = {0}; !pending_.empty();) {
      const size_t index = pending_.front();
      pending_.pop_front();
      Visit at = visits_[index];
      if (index > 0 && at.move->kind == Kind::kShows) {
        const Meeting meeting = MeetingAt(index);
        if (!visit(meeting)) return;
        at.above = meeting.other;
      }
      const PlaceId place = index == 0 ? PlaceId::kStart : at.move->target;
      if (!expanded_.emplace(place, at.letter, at.hopeful, at.certain, KeyOf(at.above)).second) {
        continue;
      }
      for (const Move& move : search_.leader[place].moves) Take(move, at, index);
    }
  }

 private:
  struct Visit {
    const Move* move;
    Letter letter;
    ShadowId hopeful;
    ShadowId certain;
    size_t previous;
    bool shared_value = false;  // The other computes the value at hand too, if its filters pass.
    std::optional<Standing> above{};
  };

  // Walks that differ in `above` are kept apart, or one change could pass for a part of another.
  static unsigned KeyOf(const std::optional<Standing>& above) {
    if (!above) return 0;
    if (above->is_certain) return 1;
    return above->sight ? 3 + static_cast<unsigned>(*above->sight) : 2;
  }

  Meeting MeetingAt(size_t index) const {
    const Visit& at = visits_[index];
    const Standing other = {hopeful_.SightAt(at.hopeful), at.shared_value,
                            certain_.SightAt(at.certain) == Sight::kPlain && !at.move->tells_name};
    return {*at.move, alphabet_[at.letter], other, at.above,
            [this, index] { return WalkTo(index); }};
  }

  void Take(const Move& move, const Visit& from, size_t index) {
    const bool computes = move.kind == Kind::kComputes || move.kind == Kind::kComputesWhole;
    if (computes && certain_.Computes(from.certain, move)) return;
    const bool shared_value =
        from.shared_value || (computes && hopeful_.Computes(from.hopeful, move));
    const auto reach = [&](Letter letter) {
      const Visit next = {&move,
                          letter,
                          hopeful_.After(from.hopeful, move, letter),
                          certain_.After(from.certain, move, letter),
                          index,
                          shared_value,
                          move.kind == Kind::kToRoot ? std::nullopt : from.above};
      if (!made_.emplace(&move, letter, next.hopeful, next.certain, KeyOf(next.above)).second) {
        return;
      }
      move.kind == Kind::kDown ? pending_.push_back(visits_.size())
                               : pending_.push_front(visits_.size());
      visits_.push_back(next);
    };
    if (move.kind == Kind::kDown) {
      for (const Letter letter : alphabet_.Below(from.letter, move)) {
        if (from.letter != Letter::kDocument || CanBeRoot(alphabet_[letter])) reach(letter);
      }
    } else if (move.kind != Kind::kIs || move.Passes(alphabet_[from.letter])) {
      reach(move.kind == Kind::kToRoot ? Letter::kDocument : from.letter);
    }
  }

  bool CanBeRoot(const Label& label) const {
    return std::none_of(
        search_.impossible_roots.begin(), search_.impossible_roots.end(),
        [&](const LabelTest& test) { return test.Matches(label.kind, label.name); });
  }

  Walk WalkTo(size_t index) const {
    Walk walk;
    for (; index != 0; index = visits_[index].previous) {
      walk.push_back({visits_[index].move, alphabet_[visits_[index].letter]});
    }
    std::reverse(walk.begin(), walk.end());
    return walk;
  }

  const JointSearch& search_;
  Alphabet alphabet_;
  Shadow hopeful_;
  Shadow certain_;
  Vector<Visit> visits_;
  Deque<size_t> pending_;
  HashSet<std::tuple<const Move*, Letter, ShadowId, ShadowId, unsigned>> made_;
  HashSet<std::tuple<PlaceId, Letter, ShadowId, ShadowId, unsigned>> expanded_;
};

}  // namespace

void VisitMeetings(const JointSearch& search, const std::function<bool(const Meeting&)>& visit) {
  try {
    const Budget budget({.memory_bytes = kMostBytes});
    Searcher(search).Run(visit);
  } catch (const LimitExceeded&) {
    throw InputError(Diagnostic{"there are too many cases to consider every possible source",
                                "long runs of '*' after '//', and many filters on one element, "
                                "multiply them"});
  }
}

}  // namespace viewgate
