#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "rewrite/base/node_kind.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

struct SpecimenNode {
  NodeKind kind;
  QualifiedName name{};
  size_t parent = 0;
  size_t end = 0;       // Just past the last node below it.
  std::string value{};  // Of an attribute or text.

  // Empty text is no node, but keeps the place of one.
  bool exists() const { return kind != NodeKind::kText || !value.empty(); }
};

// A small document, in document order. It starts with the document node and the root element.
using Specimen = std::vector<SpecimenNode>;

// As XML, on one line.
std::string WriteSpecimen(const Specimen& specimen);

}  // namespace viewgate
