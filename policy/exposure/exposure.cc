#include "policy/exposure/exposure.h"

#include <algorithm>
#include <array>

#include "hype/bits/row_moves.h"
#include "hype/view/direct_value.h"
#include "policy/exposure/label_paths.h"
#include "policy/exposure/showings.h"
#include "policy/exposure/summary_reach.h"
#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

bool IsAllSpace(const Store& store, ColumnId text) {
  const std::span<const ValueId> values = store.values(store.column(text));
  return std::all_of(values.begin(), values.end(), [&store](ValueId value) {
    const std::string_view characters = store.dictionary().Text(value);
    return std::all_of(characters.begin(), characters.end(), IsXmlSpace);
  });
}

class Surveyor {
 public:
  Surveyor(const ViewFile& view, const Store& store, const std::optional<Parameters>& parameters)
      : rules_(view),
        store_(store),
        automaton_(ReachOfView(rules_, Ground::kOneSummaryWithFilters)),
        reach_(automaton_, store) {
    if (!parameters) return;
    SourceProbe probe(store, *parameters);
    showings_ = FindShowings(rules_, probe);
  }

  std::vector<PathExposure> Survey() const {
    std::vector<PathExposure> paths;
    std::vector<size_t> entries(store_.column_count());
    for (auto id = ColumnId::kRootElement; Index(id) < store_.column_count(); id = Next(id)) {
      if (store_.column(id).kind == NodeKind::kText && !HasOwnEntry(id)) continue;
      PathExposure entry = Describe(id);
      entry.path = "/" + entry.step;
      if (id != ColumnId::kRootElement) {
        const PathExposure& parent = paths[entries[Index(store_.column(id).parent)]];
        entry.path.insert(0, parent.path);
        entry.depth = parent.depth + 1;
      }
      entries[Index(id)] = paths.size();
      paths.push_back(std::move(entry));
    }
    return paths;
  }

 private:
  Visibility VisibilityAt(ColumnId id) const {
    const auto& sighting = reach_.At(id);
    if (!sighting) return Visibility::kHidden;
    if (sighting->sight == Sight::kFilter) return Visibility::kFilterOnly;
    return sighting->sight == Sight::kMasked ? Visibility::kMasked : Visibility::kShown;
  }

  bool HasOwnEntry(ColumnId text) const {
    if (IsAllSpace(store_, text)) return false;
    const ColumnId element = store_.column(text).parent;
    return store_.column(element).has_elements ||
           (VisibilityAt(text) != VisibilityAt(element) && !TextDecides(element));
  }

  // An element that is only text is as visible as that text, unless it is shown without it.
  bool TextDecides(ColumnId element) const {
    const std::optional<ColumnId> text = TextColumnOf(store_, element);
    return text && !store_.column(element).has_elements &&
           (VisibilityAt(*text) == Visibility::kMasked ||
            VisibilityAt(*text) > VisibilityAt(element));
  }

  PathExposure Describe(ColumnId id) const {
    const ColumnId decisive = TextDecides(id) ? TextColumnOf(store_, id).value_or(id) : id;
    const auto& sighting = reach_.At(decisive);
    return {
        .path = "",
        .step = StepTo(store_.label(id)),
        .depth = 0,
        .visibility = VisibilityAt(decisive),
        .nodes = store_.column(id).rows,
        .visible = showings_ ? std::optional(CountVisible(*showings_, id, decisive)) : std::nullopt,
        .decided_by = sighting ? rules_[sighting->rule].citation : Omission(id)};
  }

  size_t CountVisible(const Showings& showings, ColumnId id, ColumnId decisive) const {
    return Union(showings.at_all.In(id), LiftTo(store_, decisive, showings.at_all.In(decisive), id))
        .Count();
  }

  Citation Omission(ColumnId hidden) const {
    const Column& column = store_.column(hidden);
    for (ColumnId id = hidden;; id = store_.column(id).parent) {
      const auto& sighting = reach_.At(id);
      if (sighting && sighting->sight == Sight::kPlain &&
          rules_[sighting->rule].kind <= Rule::Kind::kChild) {
        return OmissionBy(rules_, rules_[sighting->rule].child,
                          column.kind == NodeKind::kText && column.parent == id);
      }
    }
  }

  Rules rules_;
  const Store& store_;
  ReachAutomaton automaton_;
  SummaryReach reach_;
  std::optional<Showings> showings_;
};

}  // namespace

std::string_view NameOf(Visibility visibility) {
  constexpr std::array kNames = {"hidden", "filter", "masked", "shown"};
  return kNames[static_cast<size_t>(visibility)];
}

std::vector<PathExposure> FindExposure(const ViewFile& view, const Store& source,
                                       const std::optional<Parameters>& parameters) {
  return Surveyor(view, source, parameters).Survey();
}

}  // namespace viewgate
