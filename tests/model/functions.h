#pragma once

#include <cstddef>
#include <vector>

#include "rewrite/syntax/ast.h"
#include "tests/model/value.h"

namespace viewgate::model {

struct Context {
  const Node* node;
  size_t position = 1;
  size_t size = 1;
};

// Throws std::invalid_argument for a bad pattern or flag in matches().
Value CallFunction(Function function, std::vector<Value> arguments, const Context& context);

}  // namespace viewgate::model
