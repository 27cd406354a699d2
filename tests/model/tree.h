#pragma once

// The model is a slow, obvious second implementation: it writes a view out as a plain tree and
// evaluates queries on that. It shares only the parser and ViewDefinition with the product, and has
// a namespace of its own so that its plain names cannot clash with the product's when linked.

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "rewrite/base/qualified_name.h"
#include "rewrite/syntax/ast.h"

namespace viewgate::model {

struct Node;
using Tree = std::unique_ptr<Node>;        // A document node, which owns all below it.
using NodeSet = std::vector<const Node*>;  // In document order, unless it is along an axis.

struct Node {
  enum class Kind { kDocument, kElement, kAttribute, kText };

  Kind kind = Kind::kDocument;
  QualifiedName name{};
  std::string value{};  // Of an attribute or a text node.
  bool is_id = false;
  NamespaceBindings declarations{};  // The xmlns attributes of an element that was read.
  const Node* source = nullptr;      // What an element of a view was made from.

  const Node* parent = nullptr;
  std::vector<std::unique_ptr<Node>> attributes{};
  std::vector<std::unique_ptr<Node>> children{};

  size_t order = 0;  // The place in document order; set by NumberNodes.
  size_t size = 1;   // The nodes at or below this one, attributes included; likewise.

  bool is_element() const { return kind == Kind::kElement; }

  Node& AddElement(QualifiedName element_name);
  Node& AddAttribute(QualifiedName attribute_name, std::string text);

  // Joins `text` to a text node just before it. Empty text makes no node.
  void AddText(const std::string& text);
};

// Sets `order` and `size` throughout. Call it when a tree is complete.
void NumberNodes(Node& document);

const Node& DocumentOf(const Node& node);
const Node& RootElementOf(const Node& node);
std::string StringValue(const Node& node);

// The nodes on an axis, nearest first.
NodeSet Along(Axis axis, const Node& node);

// Sorts into document order and drops repeats.
void Normalize(NodeSet& nodes);

}  // namespace viewgate::model
