#include "policy/view_file/annotation_checks.h"

#include <algorithm>
#include <vector>

#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

using Fault = std::optional<ExpressionFault>;

// The paths that `path` is made of, without its filters.
std::vector<ExprPtr> Parts(const Expr& path) {
  if (const auto* steps = path.As<Path>()) return steps->steps;
  if (const auto* set = path.As<SetOperation>()) return set->operands;
  if (const auto* filtered = path.As<Filtered>()) return {filtered->base};
  if (const auto* closure = path.As<Closure>()) return {closure->body};
  return {};
}

Fault CheckStep(const Step& step, Span span) {
  switch (step.axis) {
    case Axis::kChild:
    case Axis::kDescendant:
    case Axis::kDescendantOrSelf:
    case Axis::kSelf:
      return std::nullopt;
    case Axis::kAttribute:
      return ExpressionFault{span, "the path selects an attribute, but children come from elements",
                             "show it as an attribute (A/@x = ...), or let the child stay on the "
                             "element (A/B = .) and give it the text (B/text() = @x)"};
    default:
      return ExpressionFault{span, "the path leaves the subtree",
                             "a path goes only downward; other axes may stand in a filter, or in "
                             "the expression of an attribute or a mask"};
  }
}

Fault CheckDownward(const Expr& path) {
  if (const auto* step = path.As<Step>()) return CheckStep(*step, path.span);
  if (path.As<Root>()) {
    return ExpressionFault{path.span, "the path is absolute",
                           "it starts from the parent's source element: write 'a/b' or './/b'"};
  }
  const auto* set = path.As<SetOperation>();
  if (set && set->op != SetOperation::Operator::kUnion) {
    return ExpressionFault{path.span, "'except' and 'intersect' may stand only inside a filter",
                           "use a filter, as in *[not(self::secret)]"};
  }
  const std::vector<ExprPtr> parts = Parts(path);
  if (parts.empty()) {
    return ExpressionFault{path.span,
                           path.type == ValueType::kNodeSet
                               ? "the path leaves the subtree"
                               : "this gives a value, but children come from elements",
                           "write a downward path, with any condition in a filter: b[c = 'x']"};
  }
  for (const ExprPtr& part : parts) {
    if (Fault fault = CheckDownward(*part)) return fault;
  }
  return std::nullopt;
}

// The step by which `path` can select a non-element, if any. `before` is the same for its context.
const Expr* NonElementStep(const Expr& path, const Expr* before) {
  if (const auto* step = path.As<Step>()) {
    if (step->test.kind == NodeTest::Kind::kName) return nullptr;
    const bool keeps_context =
        step->axis == Axis::kSelf && step->test.kind == NodeTest::Kind::kNode;
    return keeps_context ? before : &path;
  }
  if (const auto* steps = path.As<Path>()) {
    for (const ExprPtr& step : steps->steps) before = NonElementStep(*step, before);
    return before;
  }
  const auto* closure = path.As<Closure>();
  if (closure && !closure->at_least_once && before) return before;
  for (const ExprPtr& part : Parts(path)) {
    if (const Expr* step = NonElementStep(*part, before)) return step;
  }
  return nullptr;
}

enum class Position { kFirst, kLater };

Fault CheckNeverPart(const Expr& part, Position position) {
  const auto* step = part.As<Step>();
  const auto* set = part.As<SetOperation>();
  if (part.As<Filtered>() || (step && !step->predicates.empty())) {
    return ExpressionFault{
        part.span, "a 'never' path cannot have a filter",
        "the proof looks at names only; test what filters do with 'policy test'"};
  }
  if (position == Position::kFirst && (step || part.As<Closure>())) {
    return ExpressionFault{part.span, "a 'never' path must be absolute",
                           "start it with '/', or with '//' for any depth"};
  }
  const std::vector<ExprPtr> parts = Parts(part);
  const bool allowed = step              ? IsDownward(step->axis)
                       : part.As<Root>() ? position == Position::kFirst
                       : set             ? set->op == SetOperation::Operator::kUnion
                                         : !parts.empty();
  if (!allowed) {
    return ExpressionFault{part.span, "a 'never' path must go downward from the root",
                           "build it from names, '*', '@', text(), '/', '//', '|' and closures"};
  }
  for (const ExprPtr& inner : parts) {
    if (Fault fault = CheckNeverPart(*inner, position)) return fault;
    if (!set) position = Position::kLater;
  }
  return std::nullopt;
}

}  // namespace

Fault CheckNeverPath(const Expr& path) { return CheckNeverPart(path, Position::kFirst); }

Fault CheckChildPath(const Expr& path) {
  if (Fault fault = CheckDownward(path)) return fault;
  const Expr* step = NonElementStep(path, nullptr);
  if (step == nullptr) return std::nullopt;
  return ExpressionFault{step->span, "the path can select something other than an element",
                         "end it with a name or '*'; a (#PCDATA) child shows its element's text"};
}

Fault CheckPatterns(const Expr& expression) {
  if (const auto* call = expression.As<Call>(); call && call->function == Function::kMatches) {
    const auto bad =
        std::find_if(call->arguments.begin() + 1, call->arguments.end(), DependsOnData);
    if (bad != call->arguments.end()) {
      return ExpressionFault{
          (*bad)->span, "in a view, the pattern and flags of matches() cannot come from the data",
          "use a literal or a parameter, or contains(): a bad pattern in hidden "
          "data would show as an error"};
    }
  }
  for (const ExprPtr& inside : Subexpressions(expression)) {
    if (Fault fault = CheckPatterns(*inside)) return fault;
  }
  return std::nullopt;
}

}  // namespace viewgate
