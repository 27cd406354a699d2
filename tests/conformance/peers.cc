#include "tests/conformance/peers.h"

#include <libxml/parser.h>
#include <libxml/xpathInternals.h>

#include "tests/model/xml.h"

namespace viewgate::model {
namespace {

const xmlChar* Bytes(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

// Reads the tree written afresh, so that the peer too sees no comments and no split text.
xmlDoc* Reread(const Node& document) {
  const std::string xml = WriteXml(document);
  return xmlReadMemory(xml.data(), static_cast<int>(xml.size()), nullptr, "UTF-8",
                       XML_PARSE_NOENT | XML_PARSE_NONET);
}

void Pair(const xmlNode* theirs, const Node& ours, std::map<const xmlNode*, const Node*>& twins) {
  twins[theirs] = &ours;
  const xmlAttr* attribute = ours.is_element() ? theirs->properties : nullptr;
  for (size_t i = 0; attribute != nullptr; attribute = attribute->next) {
    twins[reinterpret_cast<const xmlNode*>(attribute)] = ours.attributes.at(i++).get();
  }
  size_t i = 0;
  for (const xmlNode* child = theirs->children; child != nullptr; child = child->next) {
    Pair(child, *ours.children.at(i++), twins);
  }
}

}  // namespace

Libxml2Peer::Libxml2Peer(const Node& document, const NamespaceBindings& prefixes)
    : document_(Reread(document), xmlFreeDoc),
      context_(xmlXPathNewContext(document_.get()), xmlXPathFreeContext) {
  twins_[reinterpret_cast<const xmlNode*>(document_.get())] = &document;
  Pair(xmlDocGetRootElement(document_.get()), RootElementOf(document), twins_);
  xmlXPathOrderDocElems(document_.get());
  for (const auto& [prefix, uri] : prefixes) {
    xmlXPathRegisterNs(context_.get(), Bytes(prefix), Bytes(uri));
  }
  context_->contextSize = context_->proximityPosition = 1;
  context_->error = [](auto, auto) {};
}

std::optional<Value> Libxml2Peer::Evaluate(const std::string& query) {
  const std::unique_ptr<xmlXPathObject, decltype(&xmlXPathFreeObject)> result(
      xmlXPathNodeEval(xmlDocGetRootElement(document_.get()), Bytes(query), context_.get()),
      xmlXPathFreeObject);
  if (result == nullptr) return std::nullopt;
  if (result->type == XPATH_BOOLEAN) return result->boolval != 0;
  if (result->type == XPATH_NUMBER) return result->floatval;
  if (result->type == XPATH_STRING) return std::string(reinterpret_cast<char*>(result->stringval));
  NodeSet nodes;
  for (int i = 0; i < xmlXPathNodeSetGetLength(result->nodesetval); ++i) {
    nodes.push_back(twins_.at(result->nodesetval->nodeTab[i]));
  }
  Normalize(nodes);
  return nodes;
}

PugixmlPeer::PugixmlPeer(const Node& document) { Copy(document, document_); }

void PugixmlPeer::Copy(const Node& from, pugi::xml_node to) {
  twins_[{to, {}}] = &from;
  to.set_name(from.name.Written().c_str());
  to.set_value(from.value.c_str());
  for (const auto& [prefix, uri] : from.declarations) {
    to.append_attribute((prefix.empty() ? "xmlns" : "xmlns:" + prefix).c_str()) = uri.c_str();
  }
  for (const auto& attribute : from.attributes) {
    pugi::xml_attribute copy = to.append_attribute(attribute->name.Written().c_str());
    copy = attribute->value.c_str();
    twins_[{{}, copy}] = attribute.get();
  }
  for (const auto& child : from.children) {
    Copy(*child, to.append_child(child->is_element() ? pugi::node_element : pugi::node_pcdata));
  }
}

std::optional<Value> PugixmlPeer::Evaluate(const std::string& query) const {
  try {
    const pugi::xpath_query compiled(query.c_str());
    const pugi::xml_node root = document_.document_element();
    if (compiled.return_type() == pugi::xpath_type_boolean) return compiled.evaluate_boolean(root);
    if (compiled.return_type() == pugi::xpath_type_number) return compiled.evaluate_number(root);
    if (compiled.return_type() == pugi::xpath_type_string) return compiled.evaluate_string(root);
    NodeSet nodes;
    for (const pugi::xpath_node& node : compiled.evaluate_node_set(root)) {
      nodes.push_back(twins_.at({node.node(), node.attribute()}));
    }
    Normalize(nodes);
    return nodes;
  } catch (const pugi::xpath_exception&) {
    return std::nullopt;
  }
}

}  // namespace viewgate::model
