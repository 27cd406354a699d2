#include <fmt/core.h>

#include <utility>

#include "policy/check/inspection.h"
#include "policy/check/slips.h"

namespace viewgate {
namespace {

// A view of a large DTD has thousands of names that a sample lacks. They must not bury those in
// filters.
constexpr size_t kMostOutsideFilters = 100;

const OutlineAxes* AxesOf(const ViewTrace* trace) {
  return trace != nullptr ? &trace->axes() : nullptr;
}

class SelectionCheck {
 public:
  explicit SelectionCheck(const Inspection& inspection)
      : inspection_(inspection),
        grounds_{inspection.view.scope, inspection.dtd, AxesOf(inspection.in_dtd),
                 AxesOf(inspection.in_source), inspection.data} {}

  void CheckRule(RuleId id) {
    const Rule& rule = inspection_.rules[id];
    const auto trace = [id](const ViewTrace* view) {
      return view != nullptr ? &view->OfRule(id) : nullptr;
    };
    const SlipSubject subject = {SlipSubject::Kind::kAnnotation, fmt::format("'{}'", rule.target),
                                 [&](const Expr& part, Diagnostic slip) {
                                   Warn(inspection_.places.Of(rule, part), std::move(slip));
                                 },
                                 [this] { return HasRoomOutsideFilters(); }};
    const bool explained =
        FindSlips(grounds_, subject, trace(inspection_.in_dtd), trace(inspection_.in_source));
    if (!explained && rule.written != nullptr) CheckResult(id);
  }

  void CheckNever(const NeverClaim& claim) {
    const SlipSubject subject = {SlipSubject::Kind::kNever, "this 'never'",
                                 [&](const Expr& part, Diagnostic slip) {
                                   Warn(claim.written.PlaceOf(part.span), std::move(slip));
                                 }};
    Trace in_dtd(claim.path);
    Trace in_source(claim.path);
    const auto run = [](Trace& trace, const ViewTrace* view) -> const Trace* {
      if (view == nullptr) return nullptr;
      trace.Run({0}, view->axes());
      return &trace;
    };
    FindSlips(grounds_, subject, run(in_dtd, inspection_.in_dtd),
              run(in_source, inspection_.in_source));
  }

 private:
  bool HasRoomOutsideFilters() {
    if (++outside_filters_ <= kMostOutsideFilters) return true;
    ++inspection_.findings.unlisted;
    return false;
  }

  void Warn(const DtdPlace& place, Diagnostic slip) {
    inspection_.findings.Warn(place, std::move(slip.message), std::move(slip.hint),
                              std::move(slip.notes));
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
        inspection_.places.Of(rule), fmt::format("'{}' selects nothing in the source", rule.target),
        has_way ? "its names are all there: look at the filters, and at the parameters' values"
                : "the source DTD allows it; check against a source that has it");
  }

  const Inspection& inspection_;
  SlipGrounds grounds_;
  size_t outside_filters_ = 0;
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
