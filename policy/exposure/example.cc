#include "policy/exposure/example.h"

#include <fmt/format.h>

#include <utility>

#include "hype/load/load_source.h"
#include "policy/exposure/sample.h"
#include "policy/exposure/showings.h"
#include "policy/exposure/summary_reach.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {

Trial::Trial(const Rules& rules, const Walk& walk) {
  Sample sample = SampleFor(walk);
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

std::vector<Citation> Trial::ChainIn(const Rules& rules, const ReachAutomaton& automaton) const {
  if (!store_) return {};
  const SummaryReach reach(automaton, *store_);
  const auto& sighting = reach.At(store_->ColumnOf(node_));
  return sighting ? ChainOf(rules, reach.WalkTo(*sighting)) : std::vector<Citation>();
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
  const std::string with = example.parameters.empty()
                               ? ""
                               : fmt::format(", with {}", fmt::join(example.parameters, " and "));
  lines.push_back(fmt::format(
      "{}{}: {}", example.confirmed ? "for example" : "if the filters allow, a source like", with,
      example.source));
  return lines;
}

}  // namespace viewgate
