#include "policy/exposure/diff.h"

#include <set>
#include <utility>

#include "policy/exposure/changed_value.h"
#include "policy/exposure/label_paths.h"
#include "policy/exposure/showings.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {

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
  const Rules old_rules(old_view);
  const Rules new_rules(new_view);
  const Showings before = FindShowings(old_rules, probe);
  const Showings after = FindShowings(new_rules, probe);
  SourceNodes revalued;
  for (const auto& [old_id, new_id] : ChangedValues(old_rules, new_rules)) {
    revalued.Add(WhereValuesDiffer(old_rules[old_id], before, new_rules[new_id], after, probe));
  }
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
                         plainer_in(before, after),
                         revalued.In(id).Count()};
    if (change.shown + change.hidden + change.unmasked + change.masked + change.new_value == 0)
      continue;
    change.path = PathOf(source, id);
    changes.push_back(std::move(change));
  }
  return changes;
}

}  // namespace viewgate
