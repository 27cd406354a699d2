#pragma once

#include <string>

#include "rewrite/syntax/ast.h"

namespace viewgate {

// Text that parses back, in the same scope, to an expression with the same meaning.
std::string Print(const Expr& expr);
std::string Print(const NodeTest& test);

}  // namespace viewgate
