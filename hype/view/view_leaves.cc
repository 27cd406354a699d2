#include "hype/view/view_leaves.h"

#include "rewrite/syntax/vocabulary.h"

namespace viewgate {
namespace {

CompareAs ModeOf(const Constraint& constraint, const Environment& environment) {
  const Expr& constant = *constraint.constant;
  const bool strings = IsOrdering(constraint.op) ? OrdersAsString(constant, environment)
                                                 : constant.type != ValueType::kNumber;
  return strings ? CompareAs::kStrings : CompareAs::kNumbers;
}

double NumberOf(const Expr& constant, const Environment& environment) {
  if (const auto* literal = constant.As<NumberLiteral>()) return literal->value;
  if (const auto* negation = constant.As<Negation>()) {
    return -negation->operand->As<NumberLiteral>()->value;
  }
  return std::get<double>(environment.variables.values.at(constant.As<Variable>()->name));
}

}  // namespace

ViewLeaves::BoundConstraint::BoundConstraint(const Constraint& constraint,
                                             const Environment& environment)
    : test(environment.store.dictionary(), constraint.op, ModeOf(constraint, environment)) {
  const Expr& constant = *constraint.constant;
  if (constant.type == ValueType::kNumber) {
    test.Add(NumberOf(constant, environment));
  } else if (const auto* literal = constant.As<StringLiteral>()) {
    test.Add(Text::Borrow(literal->value));
  } else {
    for (const std::string& member : StringsOf(constant, environment)) {
      test.Add(Text::Borrow(member));
    }
  }
  ranges = test.ToRanges();
}

const ViewLeaves::BoundConstraint& ViewLeaves::Bind(const Constraint& constraint) {
  std::unique_ptr<BoundConstraint>& bound = constraints_[&constraint];
  if (!bound) bound = std::make_unique<BoundConstraint>(constraint, environment_);
  return *bound;
}

bool ViewLeaves::Holds(const State& leaf, ColumnId column, Row row) {
  if (leaf.kind == State::Kind::kCondition) return annotations_.Holds(leaf.op(), column, row);
  if (leaf.kind == State::Kind::kStartsText) return content_.StartsText(leaf.type(), column, row);
  const Text value = content_.ValueOf(content_.ShapeOf(leaf.probe().subject, column), row);
  return Bind(*leaf.probe().constraint).test.Passes(value);
}

Bits ViewLeaves::RowsThatHold(const State& leaf, ColumnId column, const Bits& rows) {
  if (leaf.kind == State::Kind::kCondition && leaf.op().needs.nothing()) {
    return Holds(leaf, column, rows.Extent().begin) ? rows : Bits();
  }
  if (leaf.kind != State::Kind::kValue) {
    return rows.Where([&](Row row) { return Holds(leaf, column, row); });
  }
  const BoundConstraint& bound = Bind(*leaf.probe().constraint);
  Shape& shape = content_.ShapeOf(leaf.probe().subject, column);
  if (shape.direct) return shape.direct->RowsThatPass(environment_, rows, bound.test, bound.ranges);
  return rows.Where([&](Row row) { return bound.test.Passes(content_.ValueOf(shape, row)); });
}

std::optional<StoredTest> ViewLeaves::AsStoredTest(const State& leaf, ColumnId column) {
  const BoundConstraint& bound = Bind(*leaf.probe().constraint);
  const Shape& shape = content_.ShapeOf(leaf.probe().subject, column);
  return shape.direct ? shape.direct->AsStoredTest(environment_.store, bound.test, bound.ranges)
                      : std::nullopt;
}

Vector<ColumnRows> ViewLeaves::Landings(const State& jump, ColumnId column, const Bits& rows) {
  return annotations_.SelectBelow(jump.op(), column, rows);
}

}  // namespace viewgate
