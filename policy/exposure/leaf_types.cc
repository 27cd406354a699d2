#include "policy/exposure/leaf_types.h"

#include <algorithm>
#include <map>

#include "rewrite/automaton/mfa.h"

namespace viewgate {
namespace {

using Columns = std::set<ColumnId>;

Columns TakeStep(const Step& step, const Columns& from, const Store& source) {
  const LabelTest test(step.axis, step.test);
  Columns reached;
  const auto offer = [&](ColumnId id) {
    if (test.Matches(source.label(id).kind, source.label(id).name)) reached.insert(id);
  };
  for (const ColumnId column : from) {
    if (step.axis == Axis::kSelf || step.axis == Axis::kDescendantOrSelf) offer(column);
    if (step.axis == Axis::kChild) {
      for (const ColumnId child : source.children(column)) offer(child);
    } else if (step.axis != Axis::kSelf) {
      for (ColumnId id = Next(column); id < source.column(column).end; id = Next(id)) offer(id);
    }
  }
  return reached;
}

// Adds `more` to `all`, and gives those that were new.
Columns AddNew(Columns more, Columns& all) {
  std::erase_if(more, [&all](ColumnId id) { return !all.insert(id).second; });
  return more;
}

// Follows annotations over the path summary.
class SummaryWalker {
 public:
  explicit SummaryWalker(const Store& source) : source_(source) {}

  // Only the columns that `path` has not given before, which bounds the work of nested closures.
  Columns Follow(const Expr& path, Columns from) {
    Columns reached;
    if (const auto* step = path.As<Step>()) {
      reached = TakeStep(*step, from, source_);
    } else if (const auto* filtered = path.As<Filtered>()) {
      reached = Follow(*filtered->base, std::move(from));
    } else if (const auto* sequence = path.As<Path>()) {
      reached = std::move(from);
      for (const ExprPtr& part : sequence->steps) reached = Follow(*part, std::move(reached));
    } else if (const auto* closure = path.As<Closure>()) {
      if (!closure->at_least_once) reached = from;
      while (!from.empty()) from = AddNew(Follow(*closure->body, from), reached);
    } else {
      for (const ExprPtr& operand : Subexpressions(path)) reached.merge(Follow(*operand, from));
    }
    return AddNew(std::move(reached), given_[&path]);
  }

 private:
  const Store& source_;
  std::map<const Expr*, Columns> given_;
};

bool HasChildElements(const Store& source, ColumnId column) {
  for (ColumnId id = Next(column); id < source.column(column).end; id = Next(id)) {
    if (!source.IsLeaf(id)) return true;
  }
  return false;
}

}  // namespace

LeafTypes FindLeafTypes(const ViewDefinition& view, const Store& source) {
  std::vector<Columns> made_from(view.elements.size());
  std::map<const ChildDeclaration*, SummaryWalker> walkers;
  std::vector<std::pair<size_t, Columns>> work = {{view.root, {ColumnId::kRootElement}}};
  while (!work.empty()) {
    const size_t type = work.back().first;
    const Columns added = AddNew(std::move(work.back().second), made_from[type]);
    work.pop_back();
    if (added.empty()) continue;
    for (const ChildDeclaration& child : view.elements[type].children) {
      SummaryWalker& walker = walkers.try_emplace(&child, source).first->second;
      work.emplace_back(child.element, walker.Follow(*child.path, added));
    }
  }
  LeafTypes leaves;
  const auto has_children = [&source](ColumnId id) { return HasChildElements(source, id); };
  for (size_t type = 0; type < view.elements.size(); ++type) {
    if (std::none_of(made_from[type].begin(), made_from[type].end(), has_children)) {
      leaves.insert(view.elements[type].name.Written());
    }
  }
  return leaves;
}

}  // namespace viewgate
