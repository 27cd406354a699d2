#pragma once

// A few words of hashed names and constants, which rule out most implications without a matcher:
// what a filter asks for must at least be mentioned by a fact that implies it. Nothing allocates.

#include <cstddef>
#include <cstdint>
#include <span>

#include "rewrite/syntax/ast.h"

namespace viewgate {

struct Traces {
  uint64_t mentions = 0;
  uint64_t needs_all = 0;
  uint64_t needs_one = 0;  // Of several alternatives. Zero asks for nothing.
  uint64_t mentions_children = 0;
  uint64_t needs_children = 0;
  size_t size = 1;  // In nodes of the syntax tree.
};

Traces TracesOf(const Expr& expr);
Traces TracesOfPath(std::span<const ExprPtr> steps);

// Of `self::test`.
Traces TracesOf(const NodeTest& test);

// False if it is not worth asking whether the fact implies the filter.
inline bool MayImply(const Traces& fact, const Traces& filter) {
  return (filter.needs_all & ~fact.mentions) == 0 &&
         (filter.needs_children & ~fact.mentions_children) == 0 &&
         (filter.needs_one == 0 || (filter.needs_one & fact.mentions) != 0);
}

}  // namespace viewgate
