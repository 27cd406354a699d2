#include "tests/model/xml.h"

#include <libxml/parser.h>
#include <libxml/valid.h>

#include <memory>
#include <set>

namespace viewgate::model {
namespace {

constexpr int kParseOptions = XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_NONET |
                              XML_PARSE_HUGE | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;

using Parser = std::unique_ptr<xmlParserCtxt, decltype(&xmlFreeParserCtxt)>;

Parser MakeParser() {
  Parser parser(xmlNewParserCtxt(), xmlFreeParserCtxt);
  // Repeated IDs are wanted in tests, and libxml2 would print a line for each.
  parser->vctxt.error = nullptr;
  parser->sax->serror = [](auto, auto) {};
  return parser;
}

std::string Text(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

QualifiedName NameOf(const xmlChar* local, const xmlNs* space) {
  if (space == nullptr) return {.local = Text(local)};
  return {.prefix = Text(space->prefix), .local = Text(local), .uri = Text(space->href)};
}

void CopyElement(xmlNode& from, Node& parent) {
  Node& element = parent.AddElement(NameOf(from.name, from.ns));
  for (const xmlNs* space = from.nsDef; space != nullptr; space = space->next) {
    element.declarations[Text(space->prefix)] = Text(space->href);
  }
  for (xmlAttr* attribute = from.properties; attribute != nullptr; attribute = attribute->next) {
    Node& copy = element.AddAttribute(NameOf(attribute->name, attribute->ns), "");
    for (const xmlNode* part = attribute->children; part != nullptr; part = part->next) {
      copy.value += Text(part->content);
    }
    copy.is_id = copy.name.uri != kXmlNamespace && xmlIsID(from.doc, &from, attribute) != 0;
  }
  for (xmlNode* child = from.children; child != nullptr; child = child->next) {
    if (child->type == XML_ELEMENT_NODE) CopyElement(*child, element);
    if (child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE) {
      element.AddText(Text(child->content));
    }
  }
}

Tree TakeDocument(const xmlParserCtxt& parser, xmlDoc* parsed) {
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(parsed, xmlFreeDoc);
  if (document == nullptr || parser.nsWellFormed == 0) {
    throw MalformedXml(parser.lastError.message == nullptr ? "no XML" : parser.lastError.message);
  }
  Tree tree = std::make_unique<Node>();
  CopyElement(*xmlDocGetRootElement(document.get()), *tree);
  NumberNodes(*tree);
  return tree;
}

std::string Escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_plain = std::string_view("<>&\"\t\n\r").find(c) == std::string_view::npos;
    escaped += is_plain ? std::string(1, c) : "&#" + std::to_string(c) + ";";
  }
  return escaped;
}

void WriteNode(const Node& node, NamespaceBindings in_scope, std::string& xml) {
  if (!node.is_element()) {
    xml += Escaped(node.value);
    return;
  }
  NamespaceBindings needed = node.declarations;
  needed[node.name.prefix] = node.name.uri;
  xml += "<" + node.name.Written();
  for (const auto& attribute : node.attributes) {
    QualifiedName name = attribute->name;
    if (!name.prefix.empty() && name.uri != kXmlNamespace) {
      while (needed.try_emplace(name.prefix, name.uri).first->second != name.uri)
        name.prefix += "_";
    }
    xml += " " + name.Written() + "=\"" + Escaped(attribute->value) + "\"";
  }
  for (const auto& [prefix, uri] : needed) {
    if (in_scope[prefix] == uri) continue;
    in_scope[prefix] = uri;
    xml += (prefix.empty() ? " xmlns" : " xmlns:" + prefix) + "=\"" + Escaped(uri) + "\"";
  }
  xml += node.children.empty() ? "/>" : ">";
  for (const auto& child : node.children) WriteNode(*child, in_scope, xml);
  if (!node.children.empty()) xml += "</" + node.name.Written() + ">";
}

std::string DoctypeFor(const Node& document) {
  std::set<std::string> declarations;
  for (const Node* element : Along(Axis::kDescendant, document)) {
    for (const auto& attribute : element->attributes) {
      if (!attribute->is_id) continue;
      declarations.insert("<!ATTLIST " + element->name.Written() + " " + attribute->name.Written() +
                          " ID #IMPLIED>");
    }
  }
  if (declarations.empty()) return "";
  std::string doctype = "<!DOCTYPE " + RootElementOf(document).name.Written() + " [";
  for (const std::string& declaration : declarations) doctype += declaration;
  return doctype + "]>";
}

}  // namespace

Tree ReadXml(std::string_view xml) {
  const Parser parser = MakeParser();
  return TakeDocument(
      *parser, xmlCtxtReadMemory(parser.get(), xml.data(), static_cast<int>(xml.size()), nullptr,
                                 nullptr, kParseOptions));
}

Tree ReadXmlFile(const std::filesystem::path& file) {
  const Parser parser = MakeParser();
  return TakeDocument(*parser, xmlCtxtReadFile(parser.get(), file.c_str(), nullptr, kParseOptions));
}

std::string WriteXml(const Node& node) {
  const bool is_document = node.kind == Node::Kind::kDocument;
  std::string xml = is_document ? DoctypeFor(node) : "";
  WriteNode(is_document ? RootElementOf(node) : node, {}, xml);
  return xml;
}

}  // namespace viewgate::model
