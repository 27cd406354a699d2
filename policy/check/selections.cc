#include <fmt/core.h>

#include <functional>
#include <utility>

#include "hype/store/store.h"
#include "policy/check/inspection.h"
#include "rewrite/analysis/name_advice.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

// A view of a large DTD has thousands of names that a sample lacks. They must not bury those in
// filters.
constexpr size_t kMostOutsideFilters = 100;

// One part of an expression, in the source DTD and in the source. Either trace may be null.
struct Site {
  const Trace* in_dtd;
  const Trace* in_source;
  bool in_filter = false;
  bool negated = false;  // The less it selects, the more its filter lets through.

  const Trace& any() const { return in_dtd != nullptr ? *in_dtd : *in_source; }
};

bool IsDeadEnd(const Trace* trace) {
  return trace != nullptr && trace->expr()->As<Step>() != nullptr && !trace->contexts().empty() &&
         trace->reached().empty();
}

// count(x) = 0, count(x) < 1 and boolean(x) = false().
bool AsksForNone(const Comparison& test) {
  const auto* number = test.right->As<NumberLiteral>();
  const auto* truth = test.right->As<Call>();
  if (test.op == Comparator::kEqual && truth != nullptr) return truth->function == Function::kFalse;
  return number != nullptr && IsCallTo(*test.left, Function::kCount) &&
         (test.op == Comparator::kLess || test.op == Comparator::kLessOrEqual ||
          (test.op == Comparator::kEqual && number->value == 0));
}

Site PartOf(Site site, size_t index) {
  const Expr& expr = *site.any().expr();

  const auto* operation = expr.As<SetOperation>();
  const auto* test = expr.As<Comparison>();
  site.negated ^=
      IsCallTo(expr, Function::kNot) || (test != nullptr && AsksForNone(*test)) ||
      (operation != nullptr && operation->op == SetOperation::Operator::kExcept && index > 0);
  site.in_filter |= expr.As<Step>() != nullptr || (expr.As<Filtered>() != nullptr && index > 0);
  if (site.in_dtd != nullptr) site.in_dtd = &site.in_dtd->parts()[index];
  if (site.in_source != nullptr) site.in_source = &site.in_source->parts()[index];
  return site;
}

class SelectionCheck {
 public:
  explicit SelectionCheck(const Inspection& inspection) : inspection_(inspection) {}

  void CheckRule(RuleId id) {
    const Rule& rule = inspection_.rules[id];
    const auto trace = [id](const ViewTrace* view) {
      return view != nullptr ? &view->OfRule(id) : nullptr;
    };
    subject_ = fmt::format("'{}'", rule.target);
    place_of_ = [&](const Expr& part) { return inspection_.places.Of(rule, part); };
    is_never_ = false;
    const bool explained = Visit({trace(inspection_.in_dtd), trace(inspection_.in_source)});
    if (!explained && rule.written != nullptr) CheckResult(id);
  }

  void CheckNever(const NeverClaim& claim) {
    subject_ = "this 'never'";
    place_of_ = [&claim](const Expr& part) { return claim.written.PlaceOf(part.span); };
    is_never_ = true;
    Trace in_dtd(claim.path);
    Trace in_source(claim.path);
    const auto run = [](Trace& trace, const ViewTrace* view) -> const Trace* {
      if (view == nullptr) return nullptr;
      trace.Run({0}, view->axes());
      return &trace;
    };
    Visit({run(in_dtd, inspection_.in_dtd), run(in_source, inspection_.in_source)});
  }

 private:
  bool HasRoomOutsideFilters() {
    if (++outside_filters_ <= kMostOutsideFilters) return true;
    ++inspection_.findings.unlisted;
    return false;
  }

  // Whether it found anything.
  bool Visit(const Site& site) {
    bool found = CheckStep(site) || CheckValue(site);
    for (size_t i = 0; i < site.any().parts().size(); ++i) found = Visit(PartOf(site, i)) || found;
    return found;
  }

  bool CheckStep(const Site& site) {
    if (IsDeadEnd(site.in_dtd)) {
      Report(site, *site.in_dtd, inspection_.in_dtd->axes());
      return true;
    }
    // What the DTD allows and a sample lacks is no slip, but such a filter has not been tried.
    const bool vouched_for = site.in_dtd != nullptr && !site.in_filter && !is_never_;
    if (vouched_for || !IsDeadEnd(site.in_source)) return false;
    Report(site, *site.in_source, inspection_.in_source->axes());
    return true;
  }

  void Report(const Site& site, const Trace& trace, const OutlineAxes& axes) {
    if (!site.in_filter && !is_never_ && !HasRoomOutsideFilters()) return;
    Step step = *trace.expr()->As<Step>();
    step.predicates.clear();
    const std::string text = Print(*MakeExpr(step));
    const std::string_view ground = axes.outline().subject;
    NameAdvice advice = {fmt::format("{} has no such node at that step", ground)};
    if (step.test.local) {
      advice = AdviseOnName(step, axes.OnAxis(step.axis, trace.contexts()), inspection_.view.scope,
                            axes);
    }
    std::string hint = "mend the step, or check against a source that has it";
    if (site.in_dtd != nullptr && !site.in_dtd->reached().empty()) {
      hint = "the source DTD allows it; check against a source that has it";
    } else if (advice.guess.starts_with("//")) {
      hint = "that name occurs elsewhere: a step before it may be missing or wrong";
    } else if (!advice.guess.empty()) {
      hint = fmt::format("did you mean '{}'?", advice.guess);
    }
    inspection_.findings.Warn(
        place_of_(*trace.expr()),
        fmt::format("'{}' in {} {} nothing in {}{}", text, subject_,
                    is_never_ ? "matches" : "selects", ground, Consequence(site)),
        std::move(hint), {advice.problem});
  }

  // A mistyped value does as much harm as a mistyped name.
  bool CheckValue(const Site& site) {
    if (site.in_source == nullptr || !site.in_filter) return false;
    const auto test = AsConstantComparison(*site.any().expr());
    if (!test || test->op > Comparator::kNotEqual) return false;
    const auto* literal = test->constant->As<StringLiteral>();
    if (literal == nullptr || literal->value.empty()) return false;
    SourceNodes compared;
    for (const Trace& operand : site.in_source->parts()) {
      for (const size_t index : operand.reached()) {
        const auto column = IdAt<ColumnId>(index);
        compared.Add(column, Bits::Range({0, inspection_.data->source().column(column).rows}));
      }
    }
    const ExprPtr equal =
        MakeExpr(Comparison{Comparator::kEqual, BareStep(Axis::kSelf), test->constant});
    if (compared.empty() || !inspection_.data->Where(equal, compared).empty()) return false;
    Site value = site;
    value.negated ^= test->op == Comparator::kNotEqual;
    inspection_.findings.Warn(
        place_of_(*test->constant),
        fmt::format("the value {} in {} matches nothing in the source{}", Print(*test->constant),
                    subject_, Consequence(value)),
        "mend its spelling, case or spaces, or check against a source that has it");
    return true;
  }

  static std::string_view Consequence(const Site& site) {
    return site.in_filter && site.negated ? ", so it excludes nothing: the view may be wide open"
                                          : "";
  }

  void CheckResult(RuleId id) {
    const Rule& rule = inspection_.rules[id];
    DataTrial* data = inspection_.data;
    if (data == nullptr || rule.expression->type != ValueType::kNodeSet) return;
    const SourceNodes& owners = data->OfType(rule.owner);
    if (owners.empty() || !data->CanEvaluate(*rule.expression)) return;
    if (!data->Select(rule.expression, owners).empty()) return;
    if (!HasRoomOutsideFilters()) return;
    const bool has_way = !inspection_.in_source->OfRule(id).reached().empty();
    inspection_.findings.Warn(
        inspection_.places.Of(rule), subject_ + " selects nothing in the source",
        has_way ? "its names are all there: look at the filters, and at the parameters' values"
                : "the source DTD allows it; check against a source that has it");
  }

  const Inspection& inspection_;
  size_t outside_filters_ = 0;

  // Of the annotation or the `never` at hand.
  std::string subject_;
  std::function<DtdPlace(const Expr&)> place_of_;
  bool is_never_ = false;
};

}  // namespace

void CheckSelections(const Inspection& inspection) {
  if (inspection.in_dtd == nullptr && inspection.in_source == nullptr) return;
  SelectionCheck check(inspection);
  for (RuleId id = RuleId::kRoot; Index(id) < inspection.rules.size(); id = Next(id)) {
    if (inspection.rules[id].expression) check.CheckRule(id);
  }
  for (const NeverClaim& claim : inspection.view.nevers) check.CheckNever(claim);
}

}  // namespace viewgate
