#include "gateway/http/object_schema.h"

#include <Poco/URI.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "hype/answer/repeating_children.h"
#include "policy/view_file/public_dtd.h"

namespace viewgate {
namespace {

// A code generator gives fields in the order of their keys.
using Schema = nlohmann::ordered_json;

Schema OfType(const char* type) { return {{"type", type}}; }

Schema ArrayOf(Schema items) { return {{"type", "array"}, {"items", std::move(items)}}; }

// For keys that are known to be new. The library's own way to add one searches all the others.
void AppendMember(Schema& object, std::string key, Schema value) {
  object.get_ref<Schema::object_t&>().emplace_back(std::move(key), std::move(value));
}

Schema ClosedObject(Schema properties, const std::vector<std::string>& required) {
  return {{"type", "object"},
          {"properties", std::move(properties)},
          {"required", required},
          {"additionalProperties", false}};
}

Schema Titled(const std::string& title, const std::string& description, Schema schema) {
  Schema titled = {{"title", title}, {"description", description}};
  for (auto& [key, value] : schema.get_ref<Schema::object_t&>()) titled[key] = std::move(value);
  return titled;
}

Schema ReferenceTo(const ElementDeclaration& element) {
  std::string reference = "#/$defs/";
  Poco::URI::encode(element.name.Written(), "", reference);
  return {{"$ref", reference}};
}

Schema VerbatimElement() {
  Schema schema = ClosedObject({{"#xml", OfType("string")}}, {"#xml"});
  schema["patternProperties"] = {{"^@", OfType("string")}};
  return schema;
}

Schema OneOrRepeated(const Schema& child) {
  Schema repeated = ArrayOf(child);
  repeated["minItems"] = 2;
  return {{"anyOf", Schema::array({child, std::move(repeated)})}};
}

Schema SchemaOfElement(const ViewDefinition& definition, const ElementDeclaration& element) {
  if (element.content == ContentKind::kAny) return VerbatimElement();
  if (element.content == ContentKind::kText && element.attributes.empty()) return OfType("string");
  Schema properties = Schema::object();
  std::vector<std::string> required;
  for (const AttributeDeclaration& attribute : element.attributes) {
    AppendMember(properties, "@" + attribute.name.Written(), OfType("string"));
  }
  if (element.content == ContentKind::kElements) {
    const std::vector<bool> repeating = RepeatingChildren(element);
    for (size_t i = 0; i < repeating.size(); ++i) {
      const ElementDeclaration& child = definition.elements[element.children[i].element];
      AppendMember(properties, child.name.Written(),
                   repeating[i] ? ArrayOf(ReferenceTo(child)) : OneOrRepeated(ReferenceTo(child)));
      if (repeating[i]) required.push_back(child.name.Written());
    }
  } else if (element.content != ContentKind::kEmpty) {
    required.emplace_back(element.content == ContentKind::kText ? "#text" : "#xml");
    AppendMember(properties, required.back(), OfType("string"));
  }
  return ClosedObject(std::move(properties), required);
}

Schema SchemaOfNodes(Schema items) {
  return Titled("Nodes", "One page of the nodes that a query selects.",
                ClosedObject({{"count", {{"type", "integer"}, {"minimum", 0}}},
                              {"items", ArrayOf({{"anyOf", std::move(items)}})},
                              {"warnings", ArrayOf(OfType("string"))}},
                             {"count", "items"}));
}

Schema SchemaOfValue() {
  const Schema types = Schema::array({"string", "number", "boolean"});
  return Titled(
      "Value", "What a query computes. NaN and the infinities are written as strings.",
      ClosedObject({{"type", {{"enum", types}}}, {"value", {{"type", types}}}}, {"type", "value"}));
}

}  // namespace

std::string WriteObjectSchema(const ViewDefinition& definition) {
  // The public DTD's order, which does not tell where in its file the root is declared.
  std::vector<size_t> order = ReachableElements(definition);
  std::stable_partition(order.begin(), order.end(),
                        [&](size_t element) { return element == definition.root; });
  Schema types = Schema::object();
  Schema items = Schema::array();
  bool has_any = false;
  for (const size_t index : order) {
    const ElementDeclaration& element = definition.elements[index];
    AppendMember(types, element.name.Written(),
                 Titled(element.name.Written(), WriteContent(definition, element),
                        SchemaOfElement(definition, element)));
    items.push_back(ReferenceTo(element));
    has_any = has_any || element.content == ContentKind::kAny;
  }
  items.push_back(Titled("Text", "An attribute or a text node.", OfType("string")));
  if (has_any) items.push_back(Titled("Verbatim", "An element inside ANY.", VerbatimElement()));
  const Schema schema = {
      {"$schema", "https://json-schema.org/draft/2020-12/schema"},
      {"title", "Answer"},
      {"description", "An answer from this view in the format objects."},
      {"type", "object"},
      {"oneOf", Schema::array({SchemaOfNodes(std::move(items)), SchemaOfValue()})},
      {"$defs", std::move(types)}};
  return schema.dump(2) + "\n";
}

}  // namespace viewgate
