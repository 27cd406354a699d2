#include "hype/answer/formats.h"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "hype/answer/csv_records.h"
#include "hype/answer/csv_table.h"
#include "hype/answer/element_writer.h"
#include "hype/answer/object_writer.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

constexpr std::string_view kDeclaration = R"(xmlns:vg="urn:viewgate:1")";

void WriteAttributeName(const QualifiedName& name, Output& output) {
  if (!name.prefix.empty() && name.prefix != "xml" && name.prefix != "vg") {
    output.Add(" xmlns:" + name.prefix + "=\"");
    output.AddEscaped(name.uri, Escape::kXmlAttribute);
    output.Add('"');
  }
  output.Add(" name=\"");
  if (!name.prefix.empty()) output.Add(name.prefix, ':');
  output.Add(name.local);
  output.Add('"');
}

void WriteXml(ViewTree& tree, const NodePage& page, Output& output) {
  ElementWriter elements(tree.environment().store, tree.content(), output);
  output.Add(fmt::format(R"(<vg:answer {} count="{}">)", kDeclaration, Count(page.answer)));
  ForEachNode(tree, page, [&](ViewNode selected) {
    const ViewNode node = Shown(tree, selected);
    if (tree.paths().KindOf(node.path) == NodeKind::kElement) {
      elements.Write({&tree.ShapeOf(node.path), node.row});
    } else {
      WriteLeafAsXml(tree, node, WrapperPrefix::kInScope, output);
    }
  });
  output.Add("</vg:answer>\n");
}

void WriteText(ViewTree& tree, const NodePage& page, Output& output) {
  ForEachNode(tree, page, [&](ViewNode node) {
    output.Add(tree.ValueOf(node).view());
    output.Add('\n');
  });
}

template <typename WriteItem>
void WriteJsonItems(ViewTree& tree, const NodePage& page, Output& output, WriteItem write_item) {
  output.Add(fmt::format(R"({{"count":{},"items":[)", Count(page.answer)));
  std::string_view separator;
  ForEachNode(tree, page, [&](ViewNode node) {
    output.Add(std::exchange(separator, ","));
    write_item(node);
  });
  for (const std::string& warning : page.warnings) {
    output.Add(&warning == page.warnings.data() ? R"(],"warnings":[)" : ",");
    WriteJsonString(warning, output);
  }
  output.Add("]}");
}

void WriteObjects(ViewTree& tree, const View& view, const NodePage& page, Output& output) {
  ObjectWriter objects(tree.environment().store, view, tree.content(), output);
  WriteJsonItems(tree, page, output, [&](ViewNode selected) {
    const ViewNode node = Shown(tree, selected);
    if (tree.paths().KindOf(node.path) == NodeKind::kElement) {
      objects.Write({&tree.ShapeOf(node.path), node.row});
    } else {
      WriteJsonString(tree.ValueOf(node).view(), output);
    }
  });
  output.Add('\n');
}

void WriteCsvValue(std::string_view text, Output& output) {
  CsvRecords records(output);
  for (const std::string_view cell : {std::string_view("value"), text}) {
    records.AddCell(cell);
    records.EndRecord();
  }
}

}  // namespace

void WriteLeafAsXml(ViewTree& tree, ViewNode node, WrapperPrefix prefix, Output& output) {
  const ViewPaths& paths = tree.paths();
  const bool is_text = paths.KindOf(node.path) == NodeKind::kText;
  is_text ? output.Add("<vg:text") : output.Add("<vg:attribute");
  if (prefix == WrapperPrefix::kDeclare) output.Add(' ', kDeclaration);
  if (!is_text) WriteAttributeName(paths.NameOf(node.path), output);
  output.Add('>');
  output.AddEscaped(tree.ValueOf(node).view(), Escape::kXmlText);
  is_text ? output.Add("</vg:text>") : output.Add("</vg:attribute>");
}

void WriteJsonString(std::string_view text, Output& output) {
  output.Add('"');
  output.AddEscaped(text, Escape::kJsonString);
  output.Add('"');
}

void WriteJsonNodes(ViewTree& tree, const NodePage& page, Output& output) {
  constexpr auto kKindNames =
      std::to_array<std::string_view>({"document", "element", "attribute", "text"});
  JsonStringSink quoted(output);
  Output xml(quoted);
  ElementWriter elements(tree.environment().store, tree.content(), xml);
  WriteJsonItems(tree, page, output, [&](ViewNode selected) {
    const ViewNode node = Shown(tree, selected);
    const NodeKind kind = tree.paths().KindOf(selected.path);
    output.Add(R"({"kind":")");
    output.Add(kKindNames[static_cast<size_t>(kind)]);
    output.Add('"');
    if (kind != NodeKind::kText) {
      output.Add(R"(,"name":)");
      WriteJsonString(tree.paths().NameOf(node.path).Written(), output);
    }
    if (kind <= NodeKind::kElement) {
      output.Add(R"(,"xml":")");
      elements.Write({&tree.ShapeOf(node.path), node.row});
      xml.Flush();
      output.Add('"');
    } else {
      output.Add(R"(,"value":)");
      WriteJsonString(tree.ValueOf(node).view(), output);
    }
    output.Add('}');
  });
}

void WriteNodes(AnswerFormat format, ViewTree& tree, const Query& query, const NodePage& page,
                Output& output) {
  switch (format) {
    case AnswerFormat::kXml:
      return WriteXml(tree, page, output);
    case AnswerFormat::kJson:
      WriteJsonNodes(tree, page, output);
      return output.Add('\n');
    case AnswerFormat::kText:
      return WriteText(tree, page, output);
    case AnswerFormat::kObjects:
      return WriteObjects(tree, query.view(), page, output);
    case AnswerFormat::kCsv:
      return WriteCsvTable(tree, query, page, output);
  }
}

void WriteValue(AnswerFormat format, const ScalarValue& value, Output& output) {
  if (format == AnswerFormat::kCsv) return WriteCsvValue(value.text, output);
  if (format == AnswerFormat::kText) {
    output.Add(value.text);
  } else if (format == AnswerFormat::kXml) {
    output.Add(fmt::format(R"(<vg:value {} type="{}">)", kDeclaration, NameOf(value.type)));
    output.AddEscaped(value.text, Escape::kXmlText);
    output.Add("</vg:value>");
  } else {
    output.Add(fmt::format(R"({{"type":"{}","value":)", NameOf(value.type)));
    if (value.type == ValueType::kString || value.text == "NaN" ||
        value.text.ends_with("Infinity")) {
      WriteJsonString(value.text, output);
    } else {
      output.Add(value.text);
    }
    output.Add('}');
  }
  output.Add('\n');
}

}  // namespace viewgate
