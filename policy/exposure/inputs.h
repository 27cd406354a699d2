#pragma once

#include <vector>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// A path that an expression is computed from, outside its filters.
struct Input {
  enum class Use {
    kNodes,  // Only that they are there, or how many.
    kName,
    kFirstValue,  // An element's value takes in all the text below it.
    kAllValues
  };

  bool takes_text() const { return use >= Use::kFirstValue; }

  ExprPtr path;
  Use use;

  // The parts of the expression, outermost first, through whose one value alone the path counts.
  std::vector<ExprPtr> seen_through;
};

// `taken_as` is kString for an attribute or a mask, and kBoolean for a filter. A path is its own
// first input.
std::vector<Input> InputsOf(const ExprPtr& expression, ValueType taken_as);

}  // namespace viewgate
