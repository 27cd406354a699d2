#pragma once

#include <libxml/xpath.h>

#include <map>
#include <memory>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <utility>

#include "tests/model/value.h"

namespace viewgate::model {

// Other XPath 1.0 engines, each with its own copy of a tree that must outlive it. They are asked
// at the root element, and answer with that tree's nodes, or with nothing if they refuse.

class Libxml2Peer {
 public:
  Libxml2Peer(const Node& document, const NamespaceBindings& prefixes);

  std::optional<Value> Evaluate(const std::string& query);

 private:
  std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document_;
  std::unique_ptr<xmlXPathContext, decltype(&xmlXPathFreeContext)> context_;
  std::map<const xmlNode*, const Node*> twins_;
};

class PugixmlPeer {
 public:
  explicit PugixmlPeer(const Node& document);

  std::optional<Value> Evaluate(const std::string& query) const;

 private:
  void Copy(const Node& from, pugi::xml_node to);

  pugi::xml_document document_;
  std::map<std::pair<pugi::xml_node, pugi::xml_attribute>, const Node*> twins_;
};

}  // namespace viewgate::model
