#pragma once

#include <list>
#include <string>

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
    Node(Node* parent, Label label) : parent_(parent), label_(std::move(label)) {}

    // There is one root, which takes the last name given, and an element has one text node.
    Node& Add(const Label& label, End end);
    void SetValue(const std::string& value);

    Node& Parent() { return parent_ != nullptr ? *parent_ : *this; }
    Node& Document();
    Node& RootElement() { return Document().children_.front(); }  // Once there is one.
    std::string Path() const;

   private:
    friend class Sketch;

    Node* parent_;
    Label label_;
    std::string value_ = "secret";
    std::list<Node> children_;  // The attributes come first.
  };

  Sketch() = default;
  Sketch(const Sketch&) = delete;
  Sketch& operator=(const Sketch&) = delete;

  Node& document() { return document_; }

  // On one line.
  std::string Write() const;

  // A node's number in the store that Write's text makes.
  SourceNode NumberOf(const Node& node) const;

 private:
  template <typename Open, typename Close>
  void Traverse(Open open, Close close) const;

  Node document_{nullptr, {NodeKind::kDocument}};
};

}  // namespace viewgate
