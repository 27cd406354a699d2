#include "policy/exposure/why.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "policy/exposure/inputs.h"
#include "policy/exposure/label_paths.h"
#include "policy/exposure/showings.h"
#include "policy/exposure/summary_reach.h"

namespace viewgate {
namespace {

struct Spot {
  ColumnId column;
  Row row;

  bool IsIn(const SourceNodes& nodes) const { return nodes.In(column).Has(row); }
};

// The node and its ancestors, from the root element down.
std::vector<Spot> LineTo(const Store& store, Spot spot) {
  std::vector<Spot> line;
  for (; spot.column != ColumnId::kDocument;
       spot = {store.column(spot.column).parent,
               store.ParentRow(store.column(spot.column), spot.row)}) {
    line.push_back(spot);
  }
  std::reverse(line.begin(), line.end());
  return line;
}

std::string Address(const Store& store, Spot spot) {
  return AddressOf(store, spot.column, spot.row);
}

// Whether it is an attribute or a mask that gives no node as it is.
bool Disguises(const Rule& rule) {
  if (rule.kind != Rule::Kind::kAttribute && rule.kind != Rule::Kind::kMask) return false;
  const std::vector<Input> inputs = InputsOf(rule.expression, ValueType::kString);
  return inputs.empty() || !inputs.front().IsCopied();
}

class Explainer {
 public:
  Explainer(const ViewFile& view, const Store& store, const Parameters& parameters)
      : rules_(view),
        store_(store),
        probe_(store, parameters),
        showings_(FindShowings(rules_, probe_)) {}

  Why Explain(Spot spot) {
    const bool plain = spot.IsIn(showings_.as_they_are);
    for (RuleId id = RuleId::kRoot; Index(id) < rules_.size(); id = Next(id)) {
      if (spot.IsIn(showings_.by_rule[Index(id)]) && !(plain && Disguises(rules_[id])))
        return Shown(spot, id, plain);
    }
    return Hidden(spot);
  }

 private:
  Why Shown(Spot spot, RuleId id, bool plain) {
    Why why = {Address(store_, spot),
               plain ? Visibility::kShown : Visibility::kMasked,
               {},
               plain ? "a rule shows it" : "a value is computed from it",
               rules_[id].citation};
    const bool element = rules_[id].kind <= Rule::Kind::kChild;
    if (element) {
      for (const RuleId own : rules_.OfType(rules_[id].child)) {
        if (rules_[own].kind != Rule::Kind::kMask || CopiesItself(spot, rules_[own])) continue;
        why = {why.node,
               Visibility::kMasked,
               {},
               "it is shown, with a mask for its text",
               rules_[own].citation};
      }
    }
    why.chain = ChainTo(spot, id);
    return why;
  }

  bool CopiesItself(Spot element, const Rule& mask) {
    return !Disguises(mask) && element.IsIn(ShownBy(mask, {element.column, element.row}, probe_));
  }

  Why Hidden(Spot spot) {
    const ReachAutomaton automaton = ReachOfView(rules_, Ground::kOneSummaryWithFilters);
    const SummaryReach reach(automaton, store_);
    const auto& sighting = reach.At(spot.column);
    const std::vector<Spot> line = LineTo(store_, spot);
    if (sighting && sighting->sight != Sight::kFilter)
      return Stopped(line, reach.WalkTo(*sighting));
    for (auto above = line.rbegin();; ++above) {
      for (RuleId id = RuleId::kRoot; Index(id) < rules_.size(); id = Next(id)) {
        if (rules_[id].kind > Rule::Kind::kChild || !above->IsIn(showings_.by_rule[Index(id)]))
          continue;
        if (sighting) {
          return {Address(store_, spot), Visibility::kFilterOnly, ChainTo(*above, id),
                  "no rule shows it, but a filter can read it", rules_[sighting->rule].citation};
        }
        const Column& column = store_.column(spot.column);
        const bool is_own_text = column.kind == NodeKind::kText && column.parent == above->column;
        return {Address(store_, spot), Visibility::kHidden, ChainTo(*above, id),
                "no rule leads to it", OmissionBy(rules_, rules_[id].child, is_own_text)};
      }
    }
  }

  // The walk would show the node if the filters passed: finds the first rule that they stop.
  Why Stopped(const std::vector<Spot>& line, const Walk& walk) {
    Why why = {Address(store_, line.back()), Visibility::kHidden, {}, "", {}};
    SourceNodes owner(ColumnId::kRootElement, 0);
    size_t depth = 0;
    for (const Stride& stride : walk) {
      const Move& move = *stride.move;
      if (move.kind == Move::Kind::kDown) ++depth;
      if (move.kind != Move::Kind::kShows) continue;
      const Rule& rule = rules_[move.rule];
      const Spot next =
          rule.kind <= Rule::Kind::kChild ? line[std::min(depth, line.size()) - 1] : line.back();
      why.decided_by = rule.citation;
      why.reason =
          "a rule could lead to it, but with this data does not select " + Address(store_, next);
      if (!next.IsIn(ShownBy(rule, owner, probe_))) break;
      why.chain.push_back({rule.citation, Address(store_, next)});
      owner = SourceNodes(next.column, next.row);
    }
    return why;
  }

  // `id` shows `spot`. Each turn finds an element from which it does, and a rule that shows that.
  std::vector<Why::Link> ChainTo(Spot spot, RuleId id) {
    std::vector<Why::Link> chain = {{rules_[id].citation, Address(store_, spot)}};
    while (id != RuleId::kRoot) {
      const size_t type = rules_[id].owner;
      spot = OwnerOf(spot, rules_[id]);
      for (id = RuleId::kRoot; rules_[id].kind > Rule::Kind::kChild || rules_[id].child != type ||
                               !spot.IsIn(showings_.by_rule[Index(id)]);) {
        id = Next(id);
      }
      chain.push_back({rules_[id].citation, Address(store_, spot)});
    }
    std::reverse(chain.begin(), chain.end());
    return chain;
  }

  // By halving, since a value may be computed from anywhere in the source.
  Spot OwnerOf(Spot spot, const Rule& rule) {
    const auto shows = [&](ColumnId column, const Bits& rows) {
      SourceNodes owners;
      owners.Add(column, rows);
      return spot.IsIn(ShownBy(rule, owners, probe_));
    };
    for (const auto& [column, rows] : showings_.by_type[rule.owner].columns()) {
      if (!shows(column, rows)) continue;
      Bits left = rows;
      for (RowRange range = left.Extent(); range.end - range.begin > 1; range = left.Extent()) {
        const Bits half =
            Intersection(left, Bits::Range({range.begin, std::midpoint(range.begin, range.end)}));
        left = shows(column, half) ? half : Difference(left, half);
      }
      return {column, left.Extent().begin};
    }
    throw std::logic_error("a node is shown from no element");
  }

  Rules rules_;
  const Store& store_;
  SourceProbe probe_;
  Showings showings_;
};

}  // namespace

Why ExplainNode(const ViewFile& view, const Store& source, const Parameters& parameters,
                SourceNode node) {
  return Explainer(view, source, parameters).Explain({source.ColumnOf(node), source.RowOf(node)});
}

}  // namespace viewgate
