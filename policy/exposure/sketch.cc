#include "policy/exposure/sketch.h"

#include <algorithm>
#include <map>
#include <vector>

#include "hype/answer/output.h"
#include "policy/exposure/summary_reach.h"

namespace viewgate {
namespace {

// One prefix for each namespace, the one that it was written with where that is free.
class Prefixes {
 public:
  void Note(const QualifiedName& name) {
    if (name.uri.empty() || by_uri_.contains(name.uri)) return;
    std::string prefix = name.prefix.empty() ? "n" : name.prefix;
    const auto has_it = [&prefix](const auto& binding) { return binding.second == prefix; };
    while (std::any_of(by_uri_.begin(), by_uri_.end(), has_it)) prefix += '_';
    by_uri_[name.uri] = prefix;
  }

  std::string Written(const QualifiedName& name) const {
    return name.uri.empty() ? name.local : by_uri_.at(name.uri) + ":" + name.local;
  }

  void Declare(Output& output) const {
    for (const auto& [uri, prefix] : by_uri_) {
      if (uri == kXmlNamespace) continue;
      output.Add(" xmlns:", prefix, "=\"");
      output.AddEscaped(uri, Escape::kXmlAttribute);
      output.Add('"');
    }
  }

 private:
  std::map<std::string, std::string> by_uri_ = {{std::string(kXmlNamespace), "xml"}};
};

}  // namespace

Sketch::Node& Sketch::Node::Add(const Label& label, End end) {
  const bool document = label_.kind == NodeKind::kDocument;
  if (label_.kind > NodeKind::kElement || (document && label.kind != NodeKind::kElement)) {
    return *this;
  }
  for (Node& child : children_) {
    if (document) child.label_ = label;
    const bool same =
        child.label_.kind == label.kind && child.label_.name.uri == label.name.uri &&
        (label.kind == NodeKind::kText || child.label_.name.local == label.name.local);
    if (same && (document || label.kind != NodeKind::kElement)) return child;
  }
  const auto content = std::find_if(children_.begin(), children_.end(), [](const Node& child) {
    return child.label_.kind != NodeKind::kAttribute;
  });
  const bool front = label.kind == NodeKind::kAttribute || end == End::kFront;
  const Label own = label.kind == NodeKind::kText ? Label{NodeKind::kText} : label;
  return *children_.emplace(front ? content : children_.end(), this, own);
}

void Sketch::Node::SetValue(const std::string& value) {
  // Empty text is no node, and would upset the numbering.
  if (value.empty() && label_.kind != NodeKind::kAttribute) return;
  Add({NodeKind::kText}, End::kBack).value_ = value;
}

Sketch::Node& Sketch::Node::Document() {
  Node* node = this;
  while (node->parent_ != nullptr) node = node->parent_;
  return *node;
}

std::string Sketch::Node::Path() const {
  std::string path;
  for (const Node* node = this; node->parent_ != nullptr; node = node->parent_) {
    path.insert(0, "/" + StepTo(node->label_));
  }
  return path.empty() ? "/" : path;
}

template <typename Open, typename Close>
void Sketch::Traverse(Open open, Close close) const {
  std::vector<std::pair<const Node*, std::list<Node>::const_iterator>> stack = {
      {&document_, document_.children_.begin()}};
  while (!stack.empty()) {
    auto& [node, next] = stack.back();
    if (next == node->children_.end()) {
      close(*node);
      stack.pop_back();
    } else {
      const Node& child = *next++;
      open(child);
      stack.emplace_back(&child, child.children_.begin());
    }
  }
}

std::string Sketch::Write() const {
  Prefixes prefixes;
  Traverse([&](const Node& node) { prefixes.Note(node.label_.name); }, [](const Node&) {});
  StringSink sink;
  Output output(sink);
  bool in_tag = false;
  const auto open = [&](const Node& node) {
    const NodeKind kind = node.label_.kind;
    if (kind != NodeKind::kAttribute && std::exchange(in_tag, false)) output.Add('>');
    if (kind == NodeKind::kText) return output.AddEscaped(node.value_, Escape::kXmlAttribute);
    output.Add(kind == NodeKind::kElement ? '<' : ' ', prefixes.Written(node.label_.name));
    if (kind == NodeKind::kElement) {
      if (node.parent_ == &document_) prefixes.Declare(output);
      in_tag = true;
    } else {
      output.Add("=\"");
      output.AddEscaped(node.value_, Escape::kXmlAttribute);
      output.Add('"');
    }
  };
  const auto close = [&](const Node& node) {
    if (node.label_.kind != NodeKind::kElement) return;
    if (std::exchange(in_tag, false)) return output.Add("/>");
    output.Add("</", prefixes.Written(node.label_.name), '>');
  };
  Traverse(open, close);
  output.Flush();
  return std::move(sink.text());
}

SourceNode Sketch::NumberOf(const Node& node) const {
  SourceNode number{}, found{};
  const auto count = [&](const Node& next) {
    number = Next(number);
    if (&next == &node) found = number;
  };
  Traverse(count, [](const Node&) {});
  return found;
}

}  // namespace viewgate
