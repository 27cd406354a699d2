#include "hype/answer/csv_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "hype/answer/child_fields.h"
#include "hype/answer/csv_records.h"
#include "hype/answer/not_flat.h"
#include "hype/answer/row_kind.h"

namespace viewgate {
namespace {

constexpr std::string_view kOrObjects = ", or ask for the format objects";

bool IsLeafType(const NodeType& type) {
  return type.content == ContentKind::kText || type.content == ContentKind::kEmpty;
}

std::string_view DescribedContent(const NodeType& type) {
  if (type.content == ContentKind::kElements) return "has children of its own";
  return type.content == ContentKind::kMixed ? "has mixed content" : "is ANY";
}

// The table of one element type. A row's element gives a cell for each attribute and then one for
// itself, and so does each child. Element content has the children's cells in place of its own.
class ElementTable {
 public:
  ElementTable(ViewTree& tree, const View& view, TypeId type, CsvRecords& records)
      : graph_(view.graph()),
        content_(tree.content()),
        records_(records),
        fields_(view, content_),
        type_(type),
        name_(graph_[type].name.Written()) {
    CheckType();
  }

  bool has_children() const { return graph_[type_].content == ContentKind::kElements; }

  // The data may repeat a child that the DTD does not let repeat. `place` counts from 1.
  void CheckRow(ContentNode element, size_t place) {
    ListChildren(element);
    const auto repeated =
        std::adjacent_find(children_.begin(), children_.end(),
                           [](const auto& a, const auto& b) { return a.field == b.field; });
    if (repeated == children_.end()) return;
    const std::string child = repeated->node.shape->type.name.Written();
    throw NotFlat(
        fmt::format("node {} has more than one '{}'", place, child),
        fmt::format("leave such nodes out with the filter [not({}[2])]{}", child, kOrObjects));
  }

  void WriteHeader() {
    WriteNames(graph_[type_], "");
    if (has_children()) {
      for (const ChildField& field : fields_.Of(type_)) {
        WriteNames(graph_[field.type], graph_[field.type].name.Written() + "/");
      }
    }
    records_.EndRecord();
  }

  void WriteRow(ContentNode element) {
    WriteCells(element);
    if (has_children()) WriteChildren(element);
    records_.EndRecord();
  }

 private:
  void CheckType() {
    const NodeType& type = graph_[type_];
    if (type_ == TypeId::kVerbatim) {
      throw NotFlat("no DTD declares its elements, so they have no columns",
                    fmt::format("select an attribute or text(){}", kOrObjects));
    }
    if (IsLeafType(type)) return;
    if (!has_children()) {
      throw NotFlat(fmt::format("'{}' {}", name_, DescribedContent(type)),
                    fmt::format("select an attribute or text(){}", kOrObjects));
    }
    for (const ChildField& field : fields_.Of(type_)) {
      const NodeType& child = graph_[field.type];
      if (!field.repeats && IsLeafType(child)) continue;
      throw NotFlat(fmt::format("in '{}', '{}' {}", name_, child.name.Written(),
                                field.repeats ? "can repeat" : DescribedContent(child)),
                    fmt::format("select something lower, such as {}/{}{}", name_,
                                child.name.Written(), kOrObjects));
    }
  }

  // That an EMPTY element is there is news only in a child, or where its row would have no cell.
  bool HasOwnCell(const NodeType& type) const {
    if (type.content != ContentKind::kEmpty) return type.content == ContentKind::kText;
    return has_children() || type.attributes.empty();
  }

  void WriteNames(const NodeType& type, const std::string& path) {
    for (const TypeId attribute : type.attributes) {
      records_.AddCell(path + "@" + graph_[attribute].name.Written());
    }
    if (HasOwnCell(type)) records_.AddCell(type.name.Written());
  }

  void WriteCells(ContentNode element) {
    Shape& shape = *element.shape;
    for (const Shape* attribute : shape.attributes) {
      const std::optional<Text> value = content_.AttributeValue(*attribute, element.row);
      records_.AddCell(value ? std::optional(value->view()) : std::nullopt);
    }
    if (shape.type.content == ContentKind::kText) {
      records_.AddCell(content_.ValueOf(shape, element.row).view());
    } else if (HasOwnCell(shape.type)) {
      records_.AddCell("true");
    }
  }

  void WriteChildren(ContentNode element) {
    ListChildren(element);
    auto child = children_.begin();
    for (const ChildField& field : fields_.Of(type_)) {
      if (child != children_.end() && child->node.shape->type_id == field.type) {
        WriteCells((child++)->node);
        continue;
      }
      for (size_t i = 0; i <= graph_[field.type].attributes.size(); ++i) {
        records_.AddCell(std::nullopt);
      }
    }
  }

  void ListChildren(ContentNode element) {
    children_.clear();
    fields_.List(element, children_);
  }

  const ViewGraph& graph_;
  ViewContent& content_;
  CsvRecords& records_;
  ChildFields fields_;
  TypeId type_;
  std::string name_;
  Vector<FieldChild> children_;
};

}  // namespace

void WriteCsvTable(ViewTree& tree, const Query& query, const NodePage& page, Output& output) {
  const std::optional<RowKind> kind = RowKindOf(tree, page.answer, query);
  if (!kind) return;
  CsvRecords records(output);
  if (!kind->element) {
    records.AddCell(kind->name);
    records.EndRecord();
    return ForEachNode(tree, page, [&](ViewNode node) {
      records.AddCell(tree.ValueOf(node).view());
      records.EndRecord();
    });
  }
  const auto element = [&tree](ViewNode selected) {
    const ViewNode node = Shown(tree, selected);
    return ContentNode{&tree.ShapeOf(node.path), node.row};
  };
  ElementTable table(tree, query.view(), *kind->element, records);
  if (table.has_children()) {
    size_t place = page.page.offset;
    ForEachNode(tree, page, [&](ViewNode node) { table.CheckRow(element(node), ++place); });
  }
  table.WriteHeader();
  ForEachNode(tree, page, [&](ViewNode node) { table.WriteRow(element(node)); });
}

}  // namespace viewgate
