#include "policy/exposure/example.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "hype/load/load_source.h"
#include "policy/exposure/changed_value.h"
#include "policy/exposure/showings.h"
#include "policy/exposure/summary_reach.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

Parameters SampleParametersOf(const Rules& rules, Parameters parameters = {}) {
  for (const Parameter& parameter : rules.view().definition.parameters) {
    parameters.values[parameter.name] = {kSampleParameter};
  }
  return parameters;
}

}  // namespace

Trial::Trial(const Rules& rules, const Walk& walk, const Recipe& recipe) {
  Sample sample = SampleFor(walk, recipe);
  node_ = sample.end;
  example_ = {std::move(sample.path), ChainOf(rules, walk), std::move(sample.xml), {}};
  example_.has_filters = HasFilters(walk);
  for (const Parameter& parameter : rules.view().definition.parameters) {
    example_.parameters.push_back(parameter.name + "=" + kSampleParameter);
  }
  for (const Stride& stride : walk) {
    const Move& move = *stride.move;
    if (move.kind == Move::Kind::kToRoot && move.expr) example_.lost_at = Print(*move.expr);
  }
  try {
    store_ = ParseSource(example_.source);
  } catch (const InputError&) {
    // The example stays unconfirmed.
  }
}

std::optional<Sight> Trial::SightIn(const Rules& rules) const {
  if (!store_) return Sight::kFilter;
  SourceProbe probe(*store_, SampleParametersOf(rules));
  const auto has_node = [this](const SourceNodes& nodes) {
    return nodes.In(store_->ColumnOf(node_)).Has(store_->RowOf(node_));
  };
  try {
    const Showings showings = FindShowings(rules, probe);
    if (!has_node(showings.at_all)) return std::nullopt;
    return has_node(showings.as_they_are) ? Sight::kPlain : Sight::kMasked;
  } catch (const QueryError&) {
    return Sight::kFilter;
  }
}

bool Trial::ValuesDiffer(const Rules& rules, RuleId id, const Rules& other, RuleId other_id) const {
  if (!store_) return false;
  SourceProbe probe(*store_, SampleParametersOf(rules, SampleParametersOf(other)));
  try {
    return !WhereValuesDiffer(rules[id], FindShowings(rules, probe), other[other_id],
                              FindShowings(other, probe), probe)
                .empty();
  } catch (const QueryError&) {
    return false;
  }
}

Walk Trial::WalkIn(const ReachAutomaton& automaton) const {
  if (!store_) return {};
  const SummaryReach reach(automaton, *store_);
  const auto& sighting = reach.At(store_->ColumnOf(node_));
  return sighting && sighting->sight != Sight::kFilter ? reach.WalkTo(*sighting) : Walk();
}

bool HasFilters(const Walk& walk) {
  return std::any_of(walk.begin(), walk.end(), [](const Stride& stride) {
    const Move& move = *stride.move;
    return move.kind == Move::Kind::kAssume || move.kind == Move::Kind::kOpen ||
           (move.kind == Move::Kind::kStay && move.expr);
  });
}

std::vector<Citation> ChainOf(const Rules& rules, const Walk& walk) {
  std::vector<Citation> chain;
  for (const Stride& stride : walk) {
    if (stride.move->kind == Move::Kind::kShows) chain.push_back(rules[stride.move->rule].citation);
  }
  return chain;
}

std::vector<std::string> Describe(const Example& example) {
  std::vector<std::string> lines;
  for (const Citation& link : example.chain) {
    lines.push_back(fmt::format("{} {}: {}", lines.empty() ? "from" : "then", link.place.Describe(),
                                link.text));
  }
  if (!example.confirmed && !example.lost_at.empty()) {
    lines.push_back(fmt::format(
        "the step '{}' cannot be followed, so it is taken to reach every node", example.lost_at));
    return lines;
  }
  if (!example.confirmed) {
    lines.push_back(fmt::format("no simple document {}; the path is as in {}",
                                example.has_filters ? "suits the filters" : "confirms it",
                                example.source));
  } else if (example.parameters.empty()) {
    lines.push_back("for example: " + example.source);
  } else {
    lines.push_back(fmt::format("for example, with {}: {}", fmt::join(example.parameters, " and "),
                                example.source));
  }
  return lines;
}

}  // namespace viewgate
