#pragma once

// What an annotation's expression may be. These recurse as deep as the parser allowed it to nest.

#include <optional>
#include <string>

#include "rewrite/base/diagnostic.h"
#include "rewrite/syntax/ast.h"

namespace viewgate {

struct ExpressionFault {
  Span span;
  std::string message;
  std::string hint;
};

// Why `path` cannot make children: it is absolute, leaves the subtree, or can select something
// other than an element. Filters are free, and are assumed to pass.
std::optional<ExpressionFault> CheckChildPath(const Expr& path);

// Why `path` cannot follow `never`: it is relative, has a filter, or does not go downward.
std::optional<ExpressionFault> CheckNeverPath(const Expr& path);

// Finds a matches() whose pattern or flags come from the source. A bad pattern is an error, and so
// would tell the caller something about hidden data.
std::optional<ExpressionFault> CheckPatterns(const Expr& expression);

}  // namespace viewgate
