#include "tests/model/check_table.h"

#include <re2/re2.h>

#include <set>
#include <vector>

#include "tests/model/check_answer.h"
#include "tests/model/content_types.h"

namespace viewgate::model {
namespace {

struct Cell {
  std::string column;
  std::optional<std::string> text;
};
using Record = std::vector<Cell>;

std::string AsField(std::string text) {
  static const RE2 formula(R"(^([\t\r\n]|[\pZ\p{Cc}\p{Cf}]*[-=+@＝＋－＠﹦﹢﹣﹫]))");
  static const RE2 number(R"(-\d+(\.\d+)?)");
  if (RE2::PartialMatch(text, formula) && !RE2::FullMatch(text, number)) text.insert(0, "'");
  if (!text.empty() && text.find_first_of(",\"\r\n;\t") == std::string::npos) return text;
  static const RE2 quote("\"");
  RE2::GlobalReplace(&text, quote, "\"\"");
  return '"' + text + '"';
}

template <typename TextOf>
std::string AsLine(const Record& record, TextOf text_of) {
  std::string line;
  for (const Cell& cell : record) {
    if (&cell != record.data()) line += ',';
    if (const std::optional<std::string> text = text_of(cell)) line += AsField(*text);
  }
  return (line.empty() ? "\"\"" : line) + "\r\n";
}

std::string HeaderLine(const Record& record) {
  return AsLine(record, [](const Cell& cell) { return cell.column; });
}

std::string RecordLine(const Record& record) {
  return AsLine(record, [](const Cell& cell) { return cell.text; });
}

bool HoldsNoElements(const ElementDeclaration& type) {
  return type.content == ContentKind::kText || type.content == ContentKind::kEmpty;
}

// `element` is null if it is absent.
void AddAttributeCells(const ElementDeclaration& type, const Node* element, const std::string& path,
                       Record& record) {
  for (const AttributeDeclaration& declared : type.attributes) {
    record.push_back({path + "@" + declared.name.Written(), std::nullopt});
    if (element == nullptr) continue;
    for (const auto& attribute : element->attributes) {
      if (attribute->name.Written() == declared.name.Written())
        record.back().text = attribute->value;
    }
  }
}

Cell OwnCell(const ElementDeclaration& type, const Node* element) {
  if (element == nullptr) return {type.name.Written(), std::nullopt};
  return {type.name.Written(),
          type.content == ContentKind::kEmpty ? "true" : StringValue(*element)};
}

// Nothing if the type is not flat. With no element it gives only the columns.
std::optional<Record> RecordOfType(const ViewDefinition& view, const ElementDeclaration& type,
                                   const Node* element) {
  Record record;
  AddAttributeCells(type, element, "", record);
  if (HoldsNoElements(type)) {
    if (type.content == ContentKind::kText || record.empty()) {
      record.push_back(OwnCell(type, element));
    }
    return record;
  }
  if (type.content != ContentKind::kElements) return std::nullopt;
  for (const ChildDeclaration& declared : type.children) {
    const ElementDeclaration& child_type = view.elements[declared.element];
    const NodeSet children = element == nullptr ? NodeSet() : ChildrenOfType(*element, child_type);
    if (CanRepeat(type, declared) || !HoldsNoElements(child_type) || children.size() > 1) {
      return std::nullopt;
    }
    const Node* child = children.empty() ? nullptr : children.front();
    AddAttributeCells(child_type, child, child_type.name.Written() + "/", record);
    record.push_back(OwnCell(child_type, child));
  }
  return record;
}

std::string LeafColumn(const Node& node) {
  return node.kind == Node::Kind::kText ? "#text" : "@" + node.name.Written();
}

std::optional<std::string> TableOf(const ViewDefinition& view, NodeSet nodes, Page page) {
  std::set<std::string> kinds;
  for (const Node*& node : nodes) {
    if (node->kind == Node::Kind::kDocument) node = &RootElementOf(*node);
    if (node->is_element() && DeclarationOf(view, *node) == nullptr) return std::nullopt;
    kinds.insert(node->is_element() ? node->name.Written() : LeafColumn(*node));
  }
  if (kinds.size() > 1) return std::nullopt;
  const ElementDeclaration* type =
      nodes[0]->is_element() ? DeclarationOf(view, *nodes[0]) : nullptr;
  const auto record_of = [&](const Node* node) -> std::optional<Record> {
    if (type != nullptr) return RecordOfType(view, *type, node);
    return Record{{*kinds.begin(), node == nullptr ? "" : node->value}};
  };
  const std::optional<Record> columns = record_of(nullptr);
  if (!columns) return std::nullopt;
  std::string table = HeaderLine(*columns);
  for (const Node* node : PageOf(nodes, page)) {
    const std::optional<Record> record = record_of(node);
    if (!record) return std::nullopt;
    table += RecordLine(*record);
  }
  return table;
}

// The model does not say which kind of node an empty answer would have had.
bool MayBeEmptyTable(const ViewDefinition& view, const std::optional<std::string>& csv) {
  if (!csv) return !view.elements.empty();
  std::set<std::string> headers = {"", "#text\r\n"};
  for (const ElementDeclaration& type : view.elements) {
    if (const auto columns = RecordOfType(view, type, nullptr))
      headers.insert(HeaderLine(*columns));
    for (const AttributeDeclaration& attribute : type.attributes) {
      headers.insert(HeaderLine({{"@" + attribute.name.Written(), std::nullopt}}));
    }
  }
  return headers.contains(*csv);
}

}  // namespace

void CheckTable(const ViewDefinition& view, const Value& expected, Page page,
                const std::optional<std::string>& csv) {
  const std::string given = csv.value_or("not flat");
  const auto* nodes = std::get_if<NodeSet>(&expected);
  if (nodes != nullptr && nodes->empty()) {
    if (MayBeEmptyTable(view, csv)) return;
    throw Mismatch("the table should have no records but is [" + given + "]");
  }
  const std::optional<std::string> table =
      nodes != nullptr ? TableOf(view, *nodes, page)
                       : "value\r\n" + RecordLine({{"value", ToString(expected)}});
  if (table == csv) return;
  throw Mismatch("the table should be [" + table.value_or("not flat") + "] but is [" + given + "]");
}

}  // namespace viewgate::model
