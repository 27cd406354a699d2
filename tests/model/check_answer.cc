#include "tests/model/check_answer.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/model/content_types.h"
#include "tests/model/xml.h"

namespace viewgate::model {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kAnswerNamespace = "urn:viewgate:1";

void Expect(std::string_view what, const std::string& expected, const std::string& actual) {
  if (expected == actual) return;
  throw Mismatch(std::string(what) + " should be [" + expected + "] but is [" + actual + "]");
}

void Expect(std::string_view what, size_t expected, size_t actual) {
  Expect(what, std::to_string(expected), std::to_string(actual));
}

// An attribute cannot keep a prefix that its element binds to another namespace.
bool NeedsMadeUpPrefix(const Node& node) {
  return node.kind == Node::Kind::kAttribute && !node.name.prefix.empty() &&
         node.name.prefix == node.parent->name.prefix && node.name.uri != node.parent->name.uri;
}

bool Uses(const Node& node, const std::string& prefix) {
  const bool has_prefixed_name =
      node.is_element() || (node.kind == Node::Kind::kAttribute && !prefix.empty());
  if (has_prefixed_name && node.name.prefix == prefix) return true;
  const auto uses = [&](const auto& below) {
    return !below->declarations.contains(prefix) && Uses(*below, prefix);
  };
  return std::any_of(node.attributes.begin(), node.attributes.end(), uses) ||
         std::any_of(node.children.begin(), node.children.end(), uses);
}

void CheckNode(const Node& expected, const Node& actual, Prefixes prefixes) {
  Expect("a local name", expected.name.local, actual.name.local);
  Expect("a namespace", expected.name.uri, actual.name.uri);
  if (prefixes == Prefixes::kCompare && !NeedsMadeUpPrefix(expected)) {
    Expect("a prefix", expected.name.prefix, actual.name.prefix);
  }
  Expect("a value", expected.value, actual.value);
  for (const auto& [prefix, uri] : actual.declarations) {
    if (!Uses(actual, prefix)) throw Mismatch("[" + uri + "] is declared but not used");
  }
  Expect("the number of attributes", expected.attributes.size(), actual.attributes.size());
  for (size_t i = 0; i < expected.attributes.size(); ++i) {
    CheckNode(*expected.attributes[i], *actual.attributes[i], prefixes);
  }
  Expect("the number of children", expected.children.size(), actual.children.size());
  for (size_t i = 0; i < expected.children.size(); ++i) {
    CheckNode(*expected.children[i], *actual.children[i], prefixes);
  }
}

void CheckName(const Node& expected, const std::string& written) {
  if (NeedsMadeUpPrefix(expected) && written.ends_with(":" + expected.name.local)) return;
  Expect("an item's name", expected.name.Written(), written);
}

std::string KindOf(const Node& node) {
  if (node.kind == Node::Kind::kDocument) return "document";
  if (node.kind == Node::Kind::kAttribute) return "attribute";
  return node.is_element() ? "element" : "text";
}

std::string TypeOf(const Value& value) {
  if (std::holds_alternative<double>(value)) return "number";
  return std::holds_alternative<bool>(value) ? "boolean" : "string";
}

const Node& AsWritten(const Node& node) {
  return node.kind == Node::Kind::kDocument ? RootElementOf(node) : node;
}

void CheckJsonValue(const Value& expected, const Json& answer) {
  Expect("the type", TypeOf(expected), answer.at("type").get<std::string>());
  const Json& value = answer.at("value");
  const auto* number = std::get_if<double>(&expected);
  if (number != nullptr && std::isfinite(*number)) {
    Expect("the number", ToString(expected), ToString(value.get<double>()));
  } else if (std::holds_alternative<bool>(expected)) {
    Expect("the boolean", ToString(expected), ToString(value.get<bool>()));
  } else {
    Expect("the value", ToString(expected), value.get<std::string>());
  }
}

void CheckJson(const Value& expected, Page page, const Json& answer) {
  const auto* all = std::get_if<NodeSet>(&expected);
  if (all == nullptr) return CheckJsonValue(expected, answer);
  const NodeSet nodes = PageOf(*all, page);
  Expect("the count", all->size(), answer.at("count").get<size_t>());
  Expect("the number of items", nodes.size(), answer.at("items").size());
  for (size_t i = 0; i < nodes.size(); ++i) {
    const Json& item = answer.at("items").at(i);
    const Node& node = AsWritten(*nodes[i]);
    Expect("an item's kind", KindOf(*nodes[i]), item.at("kind").get<std::string>());
    if (!nodes[i]->name.local.empty()) CheckName(node, item.at("name").get<std::string>());
    if (node.is_element()) {
      CheckElement(node, item.at("xml").get<std::string>(), Prefixes::kCompare);
    } else {
      Expect("an item's value", node.value, item.at("value").get<std::string>());
    }
  }
}

void CheckObject(const ViewDefinition& view, const Node& node, const Json& actual) {
  if (!node.is_element()) return Expect("a value", node.value, actual.get<std::string>());
  const ElementDeclaration* type = DeclarationOf(view, node);
  const ContentKind content = type == nullptr ? ContentKind::kAny : type->content;
  if (content == ContentKind::kText && type->attributes.empty()) {
    return Expect("a text", StringValue(node), actual.get<std::string>());
  }
  size_t keys = 0;
  const auto member = [&](const std::string& key) -> const Json& {
    ++keys;
    return actual.at(key);
  };
  for (const auto& attribute : node.attributes) {
    CheckObject(view, *attribute, member("@" + attribute->name.Written()));
  }
  if (content == ContentKind::kText) {
    Expect("a text", StringValue(node), member("#text").get<std::string>());
  } else if (content == ContentKind::kMixed || content == ContentKind::kAny) {
    CheckElement(node, member("#xml").get<std::string>(), Prefixes::kCompare);
  } else {
    for (const ChildDeclaration& declared : type->children) {
      const std::string key = view.elements[declared.element].name.Written();
      const NodeSet children = ChildrenOfType(node, view.elements[declared.element]);
      if (CanRepeat(*type, declared) || children.size() > 1) {
        const auto& array = member(key).get_ref<const Json::array_t&>();
        Expect("the number of " + key, children.size(), array.size());
        for (size_t i = 0; i < array.size(); ++i) CheckObject(view, *children[i], array[i]);
      } else if (!children.empty()) {
        CheckObject(view, *children.front(), member(key));
      }
    }
  }
  Expect("the number of keys", keys, actual.get_ref<const Json::object_t&>().size());
}

std::string AttributeOf(const Node& element, const std::string& name) {
  for (const auto& attribute : element.attributes) {
    if (attribute->name.Written() == name) return attribute->value;
  }
  throw Mismatch("the attribute " + name + " is missing");
}

void CheckWrapper(const Node& element, const std::string& name) {
  Expect("a wrapper", "vg:" + name, element.name.Written());
  Expect("a wrapper's namespace", std::string(kAnswerNamespace), element.name.uri);
}

void CheckXml(const Value& expected, Page page, const Node& answer) {
  const auto* all = std::get_if<NodeSet>(&expected);
  CheckWrapper(answer, all == nullptr ? "value" : "answer");
  if (all == nullptr) {
    Expect("the type", TypeOf(expected), AttributeOf(answer, "type"));
    return Expect("the value", ToString(expected), StringValue(answer));
  }
  const NodeSet nodes = PageOf(*all, page);
  Expect("the count", std::to_string(all->size()), AttributeOf(answer, "count"));
  Expect("the number of items", nodes.size(), answer.children.size());
  for (size_t i = 0; i < nodes.size(); ++i) {
    const Node& item = *answer.children[i];
    const Node& node = AsWritten(*nodes[i]);
    if (node.is_element()) {
      CheckNode(node, item, Prefixes::kCompare);
      continue;
    }
    CheckWrapper(item, KindOf(node));
    if (node.kind == Node::Kind::kAttribute) CheckName(node, AttributeOf(item, "name"));
    Expect("an item's value", node.value, StringValue(item));
  }
}

void CheckText(const Value& expected, Page page, const std::string& written) {
  const auto* all = std::get_if<NodeSet>(&expected);
  if (all == nullptr) return Expect("the text", ToString(expected) + "\n", written);
  std::string lines;
  for (const Node* node : PageOf(*all, page)) lines += StringValue(*node) + "\n";
  Expect("the text", lines, written);
}

}  // namespace

void CheckElement(const Node& expected, const std::string& xml, Prefixes prefixes) {
  try {
    CheckNode(expected, RootElementOf(*ReadXml(xml)), prefixes);
  } catch (const MalformedXml& error) {
    throw Mismatch(std::string("an element is not well-formed: ") + error.what());
  }
}

void CheckAnswer(const Value& expected, Page page, AnswerFormat format,
                 const std::string& written) {
  try {
    if (format == AnswerFormat::kJson) CheckJson(expected, page, Json::parse(written));
    if (format == AnswerFormat::kXml) CheckXml(expected, page, RootElementOf(*ReadXml(written)));
    if (format == AnswerFormat::kText) CheckText(expected, page, written);
  } catch (const std::exception& error) {
    throw Mismatch(error.what() + ("\nwritten: " + written));
  }
}

void CheckObjects(const ViewDefinition& view, const Value& expected, Page page,
                  const std::string& written) {
  try {
    const Json answer = Json::parse(written);
    const auto* all = std::get_if<NodeSet>(&expected);
    if (all == nullptr) return CheckJsonValue(expected, answer);
    const NodeSet nodes = PageOf(*all, page);
    Expect("the count", all->size(), answer.at("count").get<size_t>());
    Expect("the number of items", nodes.size(), answer.at("items").size());
    for (size_t i = 0; i < nodes.size(); ++i) {
      CheckObject(view, AsWritten(*nodes[i]), answer.at("items").at(i));
    }
  } catch (const std::exception& error) {
    throw Mismatch(error.what() + ("\nwritten: " + written));
  }
}

NodeSet PageOf(const NodeSet& nodes, Page page) {
  NodeSet shown;
  for (size_t i = page.offset; i < nodes.size() && shown.size() < page.limit; ++i) {
    shown.push_back(nodes[i]);
  }
  return shown;
}

}  // namespace viewgate::model
