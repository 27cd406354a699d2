#pragma once

#include "rewrite/syntax/ast.h"

namespace viewgate {

// Throws NoSourceQuery, naming the first construct that is outside regular XPath: downward steps,
// union, closure, and filters of paths, comparisons with constants, `and`, `or` and `not`. The
// query may start at `/`.
void RequireRegular(const Expr& query);

}  // namespace viewgate
