#include "hype/answer/element_writer.h"

#include <algorithm>
#include <string>

namespace viewgate {

void ElementWriter::Write(ContentNode element) {
  Open(element);
  while (!pending_.empty()) {
    const ContentNode node = pending_.back();
    pending_.pop_back();
    if (node.shape == nullptr) {
      tags_.EndElement();
    } else if (node.shape->type.kind == NodeKind::kText) {
      tags_.AddText(
          store_.dictionary().Text(store_.ValueAt(store_.column(node.shape->column), node.row)));
    } else {
      Open(node);
    }
  }
}

void ElementWriter::Open(ContentNode element) {
  Shape& shape = *element.shape;
  if (shape.type.content == ContentKind::kAny) {
    const bool declared = shape.type_id != TypeId::kVerbatim;
    return WriteVerbatim(declared ? shape.type.name : store_.label(shape.column).name,
                         store_.NodeAt(shape.column, element.row));
  }
  tags_.StartElement(shape.type.name);
  for (const Shape* attribute : shape.attributes) {
    if (const std::optional<Text> value = content_.AttributeValue(*attribute, element.row)) {
      tags_.AddAttribute(attribute->type.name, value->view());
    }
  }
  if (shape.type.content == ContentKind::kEmpty || shape.type.content == ContentKind::kText) {
    tags_.AddText(content_.ValueOf(shape, element.row).view());
    return tags_.EndElement();
  }
  pending_.push_back({nullptr, 0});
  const auto first = static_cast<ptrdiff_t>(pending_.size());
  content_.AppendChildren(shape, element.row, pending_);
  std::reverse(pending_.begin() + first, pending_.end());
}

void ElementWriter::WriteVerbatim(const QualifiedName& name, SourceNode element) {
  tags_.StartElement(name);
  ends_.push_back(store_.EndOf(element));
  for (SourceNode node = Next(element); !ends_.empty();) {
    if (node == ends_.back()) {
      tags_.EndElement();
      ends_.pop_back();
      continue;
    }
    const Label& label = store_.label(store_.ColumnOf(node));
    if (label.kind == NodeKind::kElement) {
      tags_.StartElement(label.name);
      ends_.push_back(store_.EndOf(node));
    } else if (label.kind == NodeKind::kText) {
      tags_.AddText(store_.dictionary().Text(store_.ValueOf(node)));
    } else {
      tags_.AddAttribute(ends_.size() == 1 ? WithoutClash(node, name, element) : label.name,
                         store_.dictionary().Text(store_.ValueOf(node)));
    }
    node = Next(node);
  }
  renamed_.clear();
}

// An ANY element takes its name from the view and its attributes from the source, so the two can
// use one prefix for different namespaces.
const QualifiedName& ElementWriter::WithoutClash(SourceNode attribute, const QualifiedName& owner,
                                                 SourceNode element) {
  const QualifiedName& name = store_.label(store_.ColumnOf(attribute)).name;
  if (name.prefix.empty() || name.prefix != owner.prefix || name.uri == owner.uri) return name;
  size_t longest = 0;
  for (SourceNode node = Next(element); node < store_.EndOf(element); node = Next(node)) {
    const Label& label = store_.label(store_.ColumnOf(node));
    if (label.kind != NodeKind::kAttribute) break;
    longest = std::max(longest, label.name.prefix.size());
  }
  QualifiedName& renamed = renamed_.emplace_back(name);
  renamed.prefix.resize(longest + 1, '_');
  return renamed;
}

}  // namespace viewgate
