#include "rewrite/syntax/ast.h"

#include <utility>

#include "rewrite/base/overloaded.h"
#include "rewrite/syntax/vocabulary.h"

namespace viewgate {

ExprPtr MakeExpr(Expr::Node node, Span span) {
  const ValueType type =
      std::visit(Overloaded{
                     [](const Logical&) { return ValueType::kBoolean; },
                     [](const Comparison&) { return ValueType::kBoolean; },
                     [](const Arithmetic&) { return ValueType::kNumber; },
                     [](const Negation&) { return ValueType::kNumber; },
                     [](const NumberLiteral&) { return ValueType::kNumber; },
                     [](const StringLiteral&) { return ValueType::kString; },
                     [](const Variable&) { return ValueType::kString; },
                     [](const Parameter&) { return ValueType::kList; },
                     [](const Call& call) { return SignatureOf(call.function).result; },
                     [](const auto&) { return ValueType::kNodeSet; },
                 },
                 node);
  return std::make_shared<const Expr>(Expr{std::move(node), type, span});
}

std::vector<ExprPtr> Subexpressions(const Expr& expr) {
  using List = std::vector<ExprPtr>;
  return std::visit(Overloaded{
                        [](const Step& step) { return step.predicates; },
                        [](const Path& path) { return path.steps; },
                        [](const Filtered& filtered) {
                          List all = filtered.predicates;
                          all.insert(all.begin(), filtered.base);
                          return all;
                        },
                        [](const Closure& closure) { return List{closure.body}; },
                        [](const SetOperation& operation) { return operation.operands; },
                        [](const Logical& logical) { return logical.operands; },
                        [](const Comparison& test) {
                          return List{test.left, test.right};
                        },
                        [](const Arithmetic& arithmetic) { return arithmetic.operands; },
                        [](const Negation& negation) { return List{negation.operand}; },
                        [](const Call& call) { return call.arguments; },
                        [](const auto&) { return List{}; },
                    },
                    expr.node);
}

}  // namespace viewgate
