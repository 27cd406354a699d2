#include "rewrite/analysis/traces.h"

#include <bit>
#include <functional>
#include <string_view>

#include "rewrite/base/overloaded.h"

namespace viewgate {
namespace {

// The lowest bits stand for constructs, and the others for words.
constexpr uint64_t kMoves = 1;
constexpr uint64_t kCompares = 2;
constexpr uint64_t kDenies = 4;
constexpr uint64_t kConstructs = kMoves | kCompares | kDenies;
constexpr uint64_t kAnything = ~uint64_t{0};

Traces Word(size_t hash) {
  const uint64_t bit = uint64_t{8} << (hash % 61);
  const uint64_t both = bit | uint64_t{8} << (hash / 61 % 61);
  return {.mentions = both, .needs_all = both, .needs_one = bit};
}

Traces Word(std::string_view text) { return Word(std::hash<std::string_view>()(text)); }

Traces Construct(uint64_t bit) { return {.mentions = bit, .needs_all = bit}; }

Traces Optional(Traces traces) {
  traces.needs_all = traces.needs_one = traces.needs_children = 0;
  return traces;
}

// `later` is asked of some other node, so its children are not this one's.
Traces Then(Traces first, const Traces& later) {
  first.mentions |= later.mentions;
  first.needs_all |= later.needs_all;
  if (later.needs_one != 0) first.needs_one = later.needs_one;
  first.size += later.size;
  return first;
}

Traces Then(Traces first, std::span<const ExprPtr> later) {
  for (const ExprPtr& part : later) first = Then(first, TracesOf(*part));
  return first;
}

Traces Both(Traces one, const Traces& other) {
  one.mentions_children |= other.mentions_children;
  one.needs_children |= other.needs_children;
  return Then(one, other);
}

Traces AllOf(Traces traces, std::span<const ExprPtr> parts) {
  for (const ExprPtr& part : parts) traces = Both(traces, TracesOf(*part));
  return traces;
}

Traces AnyOf(std::span<const ExprPtr> parts) {
  Traces any = TracesOf(*parts.front());
  for (const ExprPtr& part : parts.subspan(1)) {
    const Traces next = TracesOf(*part);
    any.mentions |= next.mentions;
    any.needs_all &= next.needs_all;
    any.needs_one = any.needs_one != 0 && next.needs_one != 0 ? any.needs_one | next.needs_one : 0;
    any.mentions_children |= next.mentions_children;
    any.needs_children &= next.needs_children;
    any.size += next.size;
  }
  return any;
}

// not(p) implies not(q) if q implies p, and then q shares a word with p, unless p needs none.
Traces Denied(const Traces& traces) {
  const uint64_t words = std::rotl(traces.mentions & ~kConstructs, 17);
  return {.mentions = traces.needs_one == 0 ? kAnything : words | kDenies,
          .needs_all = kDenies,
          .needs_one = words,
          .size = traces.size + 1};
}

Traces OfStep(const Step& step) {
  Traces traces = TracesOf(step.test);
  const bool down = step.axis == Axis::kChild || step.axis == Axis::kAttribute;
  traces.mentions_children = down ? traces.mentions : kAnything;
  if (down) traces.needs_children = traces.needs_all;
  if (step.axis != Axis::kSelf) {
    traces.mentions |= kMoves;
    const bool may_stay =
        step.axis == Axis::kDescendantOrSelf || step.axis == Axis::kAncestorOrSelf;
    if (!may_stay) traces.needs_all |= kMoves;
  }
  return Then(traces, step.predicates);
}

// Only equality needs its very constant: `a > 1` follows from `a > 2`.
Traces OfComparison(const Comparison& comparison) {
  const auto side = [&comparison](const Expr& expr) {
    const bool exact = comparison.op == Comparator::kEqual || expr.type == ValueType::kNodeSet;
    return exact ? TracesOf(expr) : Optional(TracesOf(expr));
  };
  return Both(Both(Construct(kCompares), side(*comparison.left)), side(*comparison.right));
}

Traces OfCall(const Call& call) {
  if (call.function == Function::kNot) return Denied(TracesOf(*call.arguments.front()));
  const bool plain = call.function == Function::kBoolean || call.function == Function::kTrue;
  return AllOf(plain ? Traces() : Word(static_cast<size_t>(call.function)), call.arguments);
}

Traces OfClosure(const Closure& closure) {
  Traces traces = TracesOf(*closure.body);
  if (closure.at_least_once) return traces;
  traces.mentions_children = kAnything;
  return Optional(traces);
}

}  // namespace

Traces TracesOf(const NodeTest& test) { return test.local ? Word(*test.local) : Traces(); }

Traces TracesOfPath(std::span<const ExprPtr> steps) {
  return Then(TracesOf(*steps.front()), steps.subspan(1));
}

Traces TracesOf(const Expr& expr) {
  return std::visit(Overloaded{
                        [](const Step& e) { return OfStep(e); },
                        [](const Root&) { return Traces(); },
                        [](const Path& e) { return TracesOfPath(e.steps); },
                        [](const Filtered& e) { return Then(TracesOf(*e.base), e.predicates); },
                        [](const Closure& e) { return OfClosure(e); },
                        [](const SetOperation& e) {
                          return e.op == SetOperation::Operator::kUnion ? AnyOf(e.operands)
                                                                        : AllOf({}, e.operands);
                        },
                        [](const Logical& e) {
                          return e.op == Logical::Operator::kOr ? AnyOf(e.operands)
                                                                : AllOf({}, e.operands);
                        },
                        [](const Comparison& e) { return OfComparison(e); },
                        [](const Arithmetic& e) { return AllOf({}, e.operands); },
                        [](const Negation& e) { return Both({}, TracesOf(*e.operand)); },
                        [](const StringLiteral& e) { return Word(e.value); },
                        [](const NumberLiteral& e) { return Word(std::hash<double>()(e.value)); },
                        [](const Variable& e) { return Word(e.name); },
                        [](const Parameter& e) { return Word(e.name); },
                        [](const Call& e) { return OfCall(e); },
                    },
                    expr.node);
}

}  // namespace viewgate
