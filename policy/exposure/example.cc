#include "policy/exposure/example.h"

#include <fmt/format.h>

#include <utility>

#include "hype/load/load_source.h"
#include "policy/exposure/showings.h"
#include "policy/exposure/summary_reach.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {

Trial::Trial(const Rules& rules, const Walk& walk, const Recipe& recipe) {
  Sample sample = SampleFor(walk, recipe);
  node_ = sample.end;
  example_ = {std::move(sample.path), ChainOf(rules, walk), std::move(sample.xml), {}};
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
  Parameters parameters;
  for (const Parameter& parameter : rules.view().definition.parameters) {
    parameters.values[parameter.name] = {kSampleParameter};
  }
  SourceProbe probe(*store_, std::move(parameters));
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

Walk Trial::WalkIn(const ReachAutomaton& automaton) const {
  if (!store_) return {};
  const SummaryReach reach(automaton, *store_);
  const auto& sighting = reach.At(store_->ColumnOf(node_));
  return sighting ? reach.WalkTo(*sighting) : Walk();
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
    lines.push_back("no simple document suits the filters; the path is as in " + example.source);
  } else if (example.parameters.empty()) {
    lines.push_back("for example: " + example.source);
  } else {
    lines.push_back(fmt::format("for example, with {}: {}", fmt::join(example.parameters, " and "),
                                example.source));
  }
  return lines;
}

}  // namespace viewgate
