#include "hype/answer/child_fields.h"

#include <algorithm>

#include "hype/answer/repeating_children.h"

namespace viewgate {

void ChildFields::List(ContentNode element, Vector<FieldChild>& children) {
  const Table& table = TableOf(element.shape->type_id);
  const auto first = static_cast<std::ptrdiff_t>(children.size());
  content_.PushChildren(*element.shape, element.row, pending_);
  while (pending_.size() > 0) {
    const ContentNode child = pending_.Pop();
    children.push_back({child, table.field_of_type.at(child.shape->type_id)});
  }
  Budget::Spend(table.fields.size() + children.size() - static_cast<size_t>(first));
  const auto by_field = [](const FieldChild& a, const FieldChild& b) { return a.field < b.field; };
  if (!std::is_sorted(children.begin() + first, children.end(), by_field)) {
    std::stable_sort(children.begin() + first, children.end(), by_field);
  }
}

const ChildFields::Table& ChildFields::TableOf(TypeId type) {
  if (const auto known = tables_by_type_.find(type); known != tables_by_type_.end()) {
    return *known->second;
  }
  const ViewGraph& graph = view_.graph();
  const std::vector<bool> repeating = RepeatingChildren(DeclarationOf(graph[type].name));
  Table& table = tables_.emplace_back();
  table.fields.resize(repeating.size());
  for (const EdgeId id : graph[type].edges) {
    const ViewEdge& edge = graph[id];
    const NodeType& child = graph[edge.child];
    if (child.kind != NodeKind::kElement) continue;
    table.fields[edge.rank] = {edge.child, MeteredString(child.name.Written()),
                               repeating[edge.rank]};
    table.field_of_type[edge.child] = edge.rank;
  }
  return *(tables_by_type_[type] = &table);
}

const ElementDeclaration& ChildFields::DeclarationOf(const QualifiedName& name) {
  if (declarations_.empty()) {
    for (const ElementDeclaration& element : view_.definition().elements) {
      declarations_[{element.name.prefix, element.name.local}] = &element;
    }
  }
  return *declarations_.at({name.prefix, name.local});
}

}  // namespace viewgate
