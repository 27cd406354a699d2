#include "tests/model/tree.h"

#include <algorithm>
#include <utility>

namespace viewgate::model {
namespace {

Node& Append(Node& parent, Node::Kind kind) {
  auto& list = kind == Node::Kind::kAttribute ? parent.attributes : parent.children;
  Node& node = *list.emplace_back(std::make_unique<Node>());
  node.kind = kind;
  node.parent = &parent;
  return node;
}

void NumberFrom(Node& node, size_t& next) {
  node.order = next++;
  for (const auto& attribute : node.attributes) NumberFrom(*attribute, next);
  for (const auto& child : node.children) NumberFrom(*child, next);
  node.size = next - node.order;
}

void AddDescendants(const Node& node, NodeSet& nodes) {
  for (const auto& child : node.children) {
    nodes.push_back(child.get());
    AddDescendants(*child, nodes);
  }
}

NodeSet Siblings(const Node& node) {
  if (node.parent == nullptr || node.kind == Node::Kind::kAttribute) return {};
  return Along(Axis::kChild, *node.parent);
}

bool IsAbove(const Node& upper, const Node& lower) {
  return upper.order <= lower.order && lower.order < upper.order + upper.size;
}

NodeSet After(const Node& node, NodeSet nodes) {
  std::erase_if(nodes, [&](const Node* n) { return n->order < node.order || IsAbove(node, *n); });
  return nodes;
}

NodeSet Before(const Node& node, NodeSet nodes) {
  std::erase_if(nodes, [&](const Node* n) { return n->order > node.order || IsAbove(*n, node); });
  std::reverse(nodes.begin(), nodes.end());
  return nodes;
}

}  // namespace

Node& Node::AddElement(QualifiedName element_name) {
  Node& element = Append(*this, Kind::kElement);
  element.name = std::move(element_name);
  return element;
}

Node& Node::AddAttribute(QualifiedName attribute_name, std::string text) {
  Node& attribute = Append(*this, Kind::kAttribute);
  attribute.name = std::move(attribute_name);
  attribute.value = std::move(text);
  return attribute;
}

void Node::AddText(const std::string& text) {
  if (text.empty()) return;
  if (children.empty() || children.back()->kind != Kind::kText) Append(*this, Kind::kText);
  children.back()->value += text;
}

void NumberNodes(Node& document) {
  size_t next = 0;
  NumberFrom(document, next);
}

const Node& DocumentOf(const Node& node) {
  return node.parent == nullptr ? node : DocumentOf(*node.parent);
}

const Node& RootElementOf(const Node& node) { return *DocumentOf(node).children.front(); }

std::string StringValue(const Node& node) {
  std::string text = node.value;
  for (const auto& child : node.children) text += StringValue(*child);
  return text;
}

NodeSet Along(Axis axis, const Node& node) {
  NodeSet nodes;
  if (axis == Axis::kSelf || axis == Axis::kDescendantOrSelf || axis == Axis::kAncestorOrSelf) {
    nodes.push_back(&node);
  }
  switch (axis) {
    case Axis::kSelf:
      break;
    case Axis::kChild:
      for (const auto& child : node.children) nodes.push_back(child.get());
      break;
    case Axis::kAttribute:
      for (const auto& attribute : node.attributes) nodes.push_back(attribute.get());
      break;
    case Axis::kDescendant:
    case Axis::kDescendantOrSelf:
      AddDescendants(node, nodes);
      break;
    case Axis::kParent:
      if (node.parent != nullptr) nodes.push_back(node.parent);
      break;
    case Axis::kAncestor:
    case Axis::kAncestorOrSelf:
      for (const Node* up = node.parent; up != nullptr; up = up->parent) nodes.push_back(up);
      break;
    case Axis::kFollowingSibling:
      return After(node, Siblings(node));
    case Axis::kPrecedingSibling:
      return Before(node, Siblings(node));
    case Axis::kFollowing:
      return After(node, Along(Axis::kDescendant, DocumentOf(node)));
    case Axis::kPreceding:
      return Before(node, Along(Axis::kDescendant, DocumentOf(node)));
  }
  return nodes;
}

void Normalize(NodeSet& nodes) {
  std::sort(nodes.begin(), nodes.end(),
            [](const Node* a, const Node* b) { return a->order < b->order; });
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

}  // namespace viewgate::model
