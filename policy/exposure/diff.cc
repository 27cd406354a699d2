#include "policy/exposure/diff.h"

#include <set>
#include <tuple>
#include <utility>

#include "policy/exposure/joint_search.h"
#include "policy/exposure/label_paths.h"
#include "policy/exposure/showings.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

using Cause = Excess::Cause;

constexpr size_t kMostAttempts = 6;

Cause CauseOf(const Meeting& meeting) {
  const bool plain = meeting.other_sight == Sight::kPlain && !meeting.move.tells_name;
  if (meeting.other_has_value || plain) return Cause::kFilter;
  return meeting.other_sight ? Cause::kValue : Cause::kPath;
}

class ExcessFinder {
 public:
  ExcessFinder(const ViewFile& view, const ViewFile& other)
      : rules_(view),
        other_rules_(other),
        reach_(ReachOfView(rules_, Ground::kAllSources)),
        other_reach_(ReachOfView(other_rules_, Ground::kAllSources)) {}

  std::vector<Excess> Find(const QualifiedName& likely_root) && {
    VisitMeetings({reach_, other_reach_, likely_root}, [this](const Meeting& meeting) {
      const Cause cause = CauseOf(meeting);
      if (!meeting.other_is_certain && IsNews(meeting.move.rule, cause)) Add(cause, meeting.walk());
      return true;
    });
    return std::move(found_);
  }

 private:
  // One change near the root can open all of a large view, so a type is reported only once,
  // whichever parent it hangs from, unless an instruction leads to it.
  bool IsNews(RuleId id, Cause cause) {
    const Rule& rule = rules_[id];
    const bool by_type = rule.kind == Rule::Kind::kChild && rule.written == nullptr;
    return reported_.emplace(by_type, by_type ? rule.child : Index(id), cause).second;
  }

  void Add(Cause cause, const Walk& walk) {
    const Trial trial(rules_, walk);
    // An element's text goes without saying.
    texts_.emplace(trial.example().path + "/text()", cause);
    if (texts_.contains({trial.example().path, cause})) return;
    const Walk rival = trial.WalkIn(other_reach_);
    Excess& excess =
        found_.emplace_back(Excess{cause, trial.example(), ChainOf(other_rules_, rival)});
    for (size_t attempt = 0; attempt < kMostAttempts && !excess.example.confirmed; ++attempt) {
      const Trial varied(rules_, walk, {attempt / 2, attempt % 2 == 1 ? &rival : nullptr});
      const bool is_repeat = attempt > 0 && varied.example().source == trial.example().source;
      if (is_repeat || !TellsApart(varied)) continue;
      excess.example = varied.example();
      excess.example.confirmed = true;
    }
  }

  bool TellsApart(const Trial& trial) const {
    const std::optional<Sight> sight = trial.SightIn(rules_);
    const std::optional<Sight> other_sight = trial.SightIn(other_rules_);
    return sight > Sight::kFilter && other_sight != Sight::kFilter && other_sight < sight;
  }

  Rules rules_;
  Rules other_rules_;
  ReachAutomaton reach_;
  ReachAutomaton other_reach_;
  std::set<std::tuple<bool, size_t, Cause>> reported_;
  std::set<std::pair<std::string, Cause>> texts_;
  std::vector<Excess> found_;
};

QualifiedName LikelyRoot(const ViewFile& view) {
  for (const NeverClaim& claim : view.nevers) {
    const auto* path = claim.path->As<Path>();
    const auto* first = path != nullptr ? path->steps[1]->As<Step>() : nullptr;
    if (first != nullptr && first->axis == Axis::kChild && first->test.local && first->test.uri) {
      return {first->test.prefix, *first->test.local, *first->test.uri};
    }
  }
  return view.definition.elements[view.definition.root].name;
}

}  // namespace

std::vector<Excess> FindExcess(const ViewFile& view, const ViewFile& other, const Store* source) {
  return ExcessFinder(view, other)
      .Find(source != nullptr ? source->label(ColumnId::kRootElement).name : LikelyRoot(view));
}

std::vector<Citation> DroppedNevers(const ViewFile& old_view, const ViewFile& new_view) {
  std::set<std::string> kept;
  for (const NeverClaim& claim : new_view.nevers) kept.insert(Fingerprint(*claim.path));
  std::vector<Citation> dropped;
  for (const auto& [written, path] : old_view.nevers) {
    if (!kept.contains(Fingerprint(*path))) dropped.push_back({written.text, written.place});
  }
  return dropped;
}

std::vector<PathChange> CountChanges(const ViewFile& old_view, const ViewFile& new_view,
                                     const Store& source, const Parameters& parameters) {
  SourceProbe probe(source, parameters);
  const Showings before = FindShowings(Rules(old_view), probe);
  const Showings after = FindShowings(Rules(new_view), probe);
  std::vector<PathChange> changes;
  for (auto id = ColumnId::kRootElement; Index(id) < source.column_count(); id = Next(id)) {
    const auto only_in = [id](const Showings& one, const Showings& other) {
      return Difference(one.at_all.In(id), other.at_all.In(id)).Count();
    };
    const auto plainer_in = [id](const Showings& one, const Showings& other) {
      const Bits masked = Difference(other.at_all.In(id), other.as_they_are.In(id));
      return Intersection(one.as_they_are.In(id), masked).Count();
    };
    PathChange change = {"",
                         source.column(id).rows,
                         only_in(after, before),
                         only_in(before, after),
                         plainer_in(after, before),
                         plainer_in(before, after)};
    if (change.shown + change.hidden + change.unmasked + change.masked == 0) continue;
    change.path = PathOf(source, id);
    changes.push_back(std::move(change));
  }
  return changes;
}

}  // namespace viewgate
