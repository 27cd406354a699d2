#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite/base/node_kind.h"
#include "rewrite/syntax/parser.h"

namespace viewgate {

struct ViewGraph;

// Which names can stand below which. The first node is the document.
struct Outline {
  struct Node {
    NodeKind kind;
    const QualifiedName* name;  // Borrowed. Null stands for any node at all.
  };
  struct Link {
    size_t parent;
    size_t child;
  };

  std::string_view subject;  // For messages: "the view".
  size_t root;
  std::vector<Node> nodes{};
  std::vector<Link> links{};
};

// It holds only what the view's DTD declares.
Outline OutlineOf(const ViewGraph& view);

// A few warnings about names in `query` that can select nothing where they stand, each with the
// name that was most likely meant.
std::vector<std::string> ExplainEmptyAnswer(const Expr& query, const Scope& scope,
                                            const Outline& outline);

}  // namespace viewgate
