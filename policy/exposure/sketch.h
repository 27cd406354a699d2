#pragma once

#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "hype/store/column.h"
#include "hype/store/label.h"

namespace viewgate {

// A small document under construction, which is well-formed whatever is asked of it. A request that
// cannot be met gives the nearest node that there can be.
class Sketch {
 public:
  enum class End { kFront, kBack };

  class Node {
   public:
    Node(Sketch& sketch, Node* parent, Label label)
        : sketch_(sketch), parent_(parent), label_(std::move(label)) {}

    // There is one root, which takes the last name given, and an element has one text node.
    Node& Add(const Label& label, End end);
    void SetValue(const std::string& value);

    Node& Parent() { return parent_ != nullptr ? *parent_ : *this; }
    Node& Document() { return sketch_.document(); }
    Node& RootElement() { return *Document().children_.front(); }  // Once there is one.
    std::string Path() const;

   private:
    friend class Sketch;

    Sketch& sketch_;
    Node* parent_;
    Label label_;
    std::string value_ = "secret";
    std::vector<Node*> children_;  // The attributes come first.
  };

  struct Written {
    std::string xml;    // On one line.
    SourceNode marked;  // In the store that `xml` makes.
  };

  Sketch() { nodes_.emplace_back(*this, nullptr, Label{NodeKind::kDocument}); }
  Sketch(const Sketch&) = delete;
  Sketch& operator=(const Sketch&) = delete;

  Node& document() { return nodes_.front(); }

  Written Write(const Node& marked) const;

 private:
  std::deque<Node> nodes_;  // Not in their parents, since a view chooses the depth.
};

}  // namespace viewgate
