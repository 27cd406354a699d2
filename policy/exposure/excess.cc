#include "policy/exposure/excess.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>
#include <utility>

#include "policy/exposure/changed_value.h"
#include "policy/exposure/inputs.h"
#include "policy/exposure/joint_search.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

using Cause = Excess::Cause;

constexpr size_t kMostAttempts = 6;

Cause CauseOfElement(const Standing& other) {
  if (other.sight == Sight::kPlain) return Cause::kFilter;
  return other.sight > Sight::kFilter ? Cause::kValue : Cause::kPath;
}

Cause CauseOf(const Meeting& meeting) {
  if (meeting.other.has_value) return Cause::kFilter;
  if (meeting.move.sight == Sight::kFilter) return Cause::kRead;
  const Cause cause = CauseOfElement(meeting.other);
  return cause == Cause::kFilter && meeting.move.tells_name ? Cause::kValue : cause;
}

// An excess that has no example yet.
struct Lead {
  RuleId rule;
  Cause cause;
  bool is_inside;  // The subtree of the rule's element.
  Walk shortest;
  Walk to_text{};  // The shortest that ends at text, if there is one.
};

class ExcessFinder {
 public:
  ExcessFinder(const ViewFile& view, const ViewFile& other)
      : rules_(view),
        other_rules_(other),
        reach_(ReachOfView(rules_, Ground::kAllSourcesWithValueFilters)),
        other_reach_(ReachOfView(other_rules_, Ground::kAllSourcesWithValueFilters)),
        changed_values_(ChangedValues(rules_, other_rules_)) {
    for (RuleId id = RuleId::kRoot; Index(id) < other_rules_.size(); id = Next(id)) {
      other_texts_.insert(other_rules_[id].citation.text);
    }
  }

  std::vector<Excess> Find(const QualifiedName& likely_root) && {
    VisitMeetings({reach_, other_reach_, likely_root}, [this](const Meeting& meeting) {
      if (!meeting.other.is_certain) Note(meeting);
      return true;
    });
    std::vector<Excess> found;
    for (const Lead& lead : leads_) {
      if (!IsBeside(lead)) found.push_back(ExcessOf(lead));
    }
    return found;
  }

 private:
  void Note(const Meeting& meeting) {
    const std::pair key(meeting.move.rule, CauseOf(meeting));
    if (FollowsFromAbove(meeting, key.second)) {
      followers_.insert(key);
      return;
    }
    const auto [entry, is_new] = lead_indexes_.try_emplace(key, leads_.size());
    if (is_new)
      leads_.push_back({key.first, key.second, meeting.above.has_value(), meeting.walk()});
    Walk& to_text = leads_[entry->second].to_text;
    if (to_text.empty() && meeting.label.kind == NodeKind::kText) to_text = meeting.walk();
  }

  // One change near the root can open all of a large view. A second changed filter is news, though.
  bool FollowsFromAbove(const Meeting& meeting, Cause cause) const {
    if (!meeting.above || meeting.above->is_certain || CauseOfElement(*meeting.above) != cause) {
      return false;
    }
    return cause != Cause::kFilter ||
           other_texts_.contains(rules_[meeting.move.rule].citation.text);
  }

  // What is read after a step that may lead anywhere adds nothing to a report on the same rule.
  bool IsBeside(const Lead& lead) const {
    return lead.cause == Cause::kRead && !lead.is_inside &&
           (lead_indexes_.contains({lead.rule, Cause::kPath}) ||
            lead_indexes_.contains({lead.rule, Cause::kValue}));
  }

  Excess ExcessOf(const Lead& lead) const {
    Excess excess = TryWalk(lead, lead.shortest);
    // A value is made of text. An element that it takes in has only a made-up name.
    const bool about_text = lead.cause == Cause::kValue ||
                            std::any_of(lead.shortest.begin(), lead.shortest.end(),
                                        [](const Stride& stride) { return stride.move->takes_in; });
    if (excess.cause != Cause::kPresence && !lead.to_text.empty()) {
      Excess text = TryWalk(lead, lead.to_text);
      const bool is_as_good = text.example.confirmed == excess.example.confirmed;
      if (is_as_good ? about_text : text.example.confirmed) excess = std::move(text);
    }
    excess.below = TargetsBelow(lead);
    return excess;
  }

  Excess TryWalk(const Lead& lead, const Walk& walk) const {
    const Trial trial(rules_, walk);
    const Walk rival = trial.WalkIn(other_reach_);
    Excess excess = {lead.cause, trial.example(), ChainOf(other_rules_, rival)};
    excess.example.has_filters |= HasFilters(rival);
    if (lead.cause == Cause::kValue && AddsOnlyPresence(excess, lead.rule)) {
      excess.cause = Cause::kPresence;
      return excess;
    }
    for (size_t attempt = 0; attempt < kMostAttempts && !excess.example.confirmed; ++attempt) {
      const Trial varied(rules_, walk, {attempt / 2, attempt % 2 == 1 ? &rival : nullptr});
      const bool is_repeat = attempt > 0 && varied.example().source == trial.example().source;
      if (is_repeat || !TellsApart(varied, lead)) continue;
      excess.example = varied.example();
      excess.example.confirmed = true;
    }
    return excess;
  }

  // `a` in place of `string(a)`, on an element that both views come to by the same rules.
  bool AddsOnlyPresence(const Excess& excess, RuleId id) const {
    const auto changed = changed_values_.find(id);
    const std::vector<Citation>&ours = excess.example.chain, &theirs = excess.other_chain;
    if (changed == changed_values_.end() || theirs.empty()) return false;
    return Fingerprint(*rules_[id].expression) ==
               Fingerprint(*WithoutOuterString(other_rules_[changed->second].expression)) &&
           std::equal(ours.begin(), ours.end() - 1, theirs.begin(), theirs.end() - 1,
                      [](const Citation& a, const Citation& b) { return a.text == b.text; });
  }

  bool TellsApart(const Trial& trial, const Lead& lead) const {
    if (lead.cause != Cause::kRead) {
      const std::optional<Sight> sight = trial.SightIn(rules_);
      const std::optional<Sight> other_sight = trial.SightIn(other_rules_);
      if (sight <= Sight::kFilter || other_sight == Sight::kFilter) return false;
      if (other_sight < sight) return true;
      if (lead.cause != Cause::kValue || other_sight != sight) return false;
    }
    const auto changed = changed_values_.find(lead.rule);
    return changed != changed_values_.end() &&
           trial.ValuesDiffer(rules_, lead.rule, other_rules_, changed->second);
  }

  // A type counts once, whichever parent it hangs from, and its text goes without saying.
  std::vector<std::string> TargetsBelow(const Lead& lead) const {
    std::vector<std::string> targets;
    if (rules_[lead.rule].kind != Rule::Kind::kChild) return targets;
    std::vector<size_t> types = {rules_[lead.rule].child};
    std::set<size_t> seen = {types.front()};
    for (size_t next = 0; next < types.size(); ++next) {
      for (const RuleId id : rules_.OfType(types[next])) {
        const Rule& rule = rules_[id];
        if (rule.kind == Rule::Kind::kText || !followers_.contains({id, lead.cause})) continue;
        if (rule.kind == Rule::Kind::kChild) {
          const bool is_new = seen.insert(rule.child).second;
          if (is_new) types.push_back(rule.child);
          if (!is_new && rule.written == nullptr) continue;
        }
        targets.push_back(rule.target);
      }
    }
    return targets;
  }

  Rules rules_;
  Rules other_rules_;
  ReachAutomaton reach_;
  ReachAutomaton other_reach_;
  std::map<RuleId, RuleId> changed_values_;
  std::set<std::string_view> other_texts_;
  std::vector<Lead> leads_;
  std::map<std::pair<RuleId, Cause>, size_t> lead_indexes_;
  std::set<std::pair<RuleId, Cause>> followers_;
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

}  // namespace viewgate
