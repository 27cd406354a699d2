#include "policy/exposure/sample.h"

#include <cmath>
#include <optional>

#include "policy/exposure/sketch.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/number.h"

namespace viewgate {
namespace {

using Kind = Move::Kind;

std::optional<std::string> TextOf(const Expr& constant) {
  if (const auto* text = constant.As<StringLiteral>()) return text->value;
  if (const auto* number = constant.As<NumberLiteral>()) return FormatNumber(number->value);
  if (constant.As<Parameter>() != nullptr) return kSampleParameter;
  const auto* negation = constant.As<Negation>();
  const auto text = negation != nullptr ? TextOf(*negation->operand) : std::nullopt;
  return text ? std::optional("-" + *text) : std::nullopt;
}

std::string ValueThatIs(Comparator op, const std::string& constant) {
  if (op != Comparator::kNotEqual && op != Comparator::kLess && op != Comparator::kGreater) {
    return constant;
  }
  const double number = ParseNumber(constant);
  if (!std::isnan(number)) return FormatNumber(op == Comparator::kLess ? number - 1 : number + 1);
  return op == Comparator::kLess ? "!" : constant + "x";
}

// These recurse as deep as the parser allowed the filter to nest.
Sketch::Node& Grow(const Expr& path, Sketch::Node& from);

void Satisfy(const Expr& filter, Sketch::Node& node, size_t branch = 0) {
  const auto* call = filter.As<Call>();
  if (const auto* logical = filter.As<Logical>()) {
    const std::vector<ExprPtr>& operands = logical->operands;
    if (logical->op == Logical::Operator::kOr)
      return Satisfy(*operands[branch % operands.size()], node, branch);
    for (const ExprPtr& operand : operands) Satisfy(*operand, node, branch);
  } else if (const auto parts = AsConstantComparison(filter)) {
    Grow(*parts->path, node)
        .SetValue(ValueThatIs(parts->op, TextOf(*parts->constant).value_or("")));
  } else if (filter.type == ValueType::kNodeSet) {
    Grow(filter, node);
  } else if (IsCallTo(filter, Function::kBoolean)) {
    Satisfy(*call->arguments[0], node);
  } else if (!IsCallTo(filter, Function::kNot)) {
    // Searches and joins mostly hold where all their operands are equal.
    std::string value = kSampleParameter;
    const std::vector<ExprPtr> operands = Subexpressions(filter);
    for (const ExprPtr& operand : operands) value = TextOf(*operand).value_or(value);
    for (const ExprPtr& operand : operands) {
      if (operand->type == ValueType::kNodeSet) Grow(*operand, node).SetValue(value);
    }
  }
}

Sketch::Node& Along(const Step& step, Sketch::Node& from) {
  const NodeTest& test = step.test;
  const bool any_node = test.kind == NodeTest::Kind::kNode;
  if (step.axis == Axis::kSelf || (step.axis == Axis::kDescendantOrSelf && any_node)) return from;
  if (!IsDownward(step.axis) && !IsSideways(step.axis)) return from.Parent();
  // The walk has named the root.
  if (&from == &from.Document() && step.axis == Axis::kChild) return from.RootElement();
  const NodeKind kind = step.axis == Axis::kAttribute        ? NodeKind::kAttribute
                        : test.kind == NodeTest::Kind::kText ? NodeKind::kText
                                                             : NodeKind::kElement;
  const Label label = {.kind = kind,
                       .name = {test.prefix, test.local.value_or("other"), test.uri.value_or("")}};
  if (IsDownward(step.axis)) {
    Sketch::Node& parent = &from == &from.Document() ? from.RootElement() : from;
    return parent.Add(label, Sketch::End::kBack);
  }
  if (&from.Parent() == &from.Document()) return from;
  const bool back = step.axis == Axis::kPreceding || step.axis == Axis::kPrecedingSibling;
  return from.Parent().Add(label, back ? Sketch::End::kFront : Sketch::End::kBack);
}

Sketch::Node& Grow(const Expr& path, Sketch::Node& from) {
  if (path.As<Root>() != nullptr) return from.Document();
  Sketch::Node* at = &from;
  if (const auto* step = path.As<Step>()) {
    at = &Along(*step, from);
    for (const ExprPtr& predicate : step->predicates) Satisfy(*predicate, *at);
  } else if (const auto* filtered = path.As<Filtered>()) {
    at = &Grow(*filtered->base, from);
    for (const ExprPtr& predicate : filtered->predicates) Satisfy(*predicate, *at);
  } else if (const auto* sequence = path.As<Path>()) {
    for (const ExprPtr& part : sequence->steps) at = &Grow(*part, *at);
  } else if (const auto* closure = path.As<Closure>()) {
    if (closure->at_least_once) at = &Grow(*closure->body, from);
  } else if (const auto* operation = path.As<SetOperation>()) {
    at = &Grow(*operation->operands.front(), from);
  }
  return *at;
}

// Most filters fail for want of nodes, so only what they deny needs adding.
void Refute(const Expr& filter, Sketch::Node& node) {
  const auto* call = filter.As<Call>();
  if (call != nullptr && call->function == Function::kNot) Satisfy(*call->arguments[0], node);
  if (const auto* logical = filter.As<Logical>()) {
    for (const ExprPtr& operand : logical->operands) Refute(*operand, node);
  }
}

void RefuteOnTheWayTo(Sketch::Node& end, const Walk& rival) {
  Sketch::Node* at = &end;
  for (auto stride = rival.rbegin(); stride != rival.rend(); ++stride) {
    if (stride->move->kind == Kind::kToRoot) return;
    if (stride->move->kind == Kind::kDown) at = &at->Parent();
    if (stride->move->kind == Kind::kAssume) Refute(*stride->move->expr, *at);
  }
}

}  // namespace

Sample SampleFor(const Walk& walk, const Recipe& recipe) {
  Sketch sketch;
  Sketch::Node* at = &sketch.document();
  std::vector<std::pair<const Expr*, Sketch::Node*>> filters;
  for (const auto& [move, label] : walk) {
    if (move->kind == Kind::kDown) {
      at = &at->Add(label, move->goes_back ? Sketch::End::kFront : Sketch::End::kBack);
    } else if (move->kind == Kind::kUp) {
      at = &at->Parent();
    } else if (move->kind == Kind::kToRoot) {
      at = &sketch.document();
    } else if (move->kind == Kind::kAssume || (move->kind == Kind::kStay && move->expr)) {
      filters.emplace_back(move->expr.get(), at);
    }
  }
  // The walk's own nodes come first, since a value is that of the first node selected.
  for (const auto& [filter, node] : filters) Satisfy(*filter, *node, recipe.branch);
  if (recipe.rival != nullptr) RefuteOnTheWayTo(*at, *recipe.rival);
  auto [xml, end] = sketch.Write(*at);
  return {std::move(xml), at->Path(), end};
}

}  // namespace viewgate
