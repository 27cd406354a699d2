#include "policy/check/findings.h"

#include <utility>

namespace viewgate {

void CheckFindings::Warn(const DtdPlace& place, std::string message, std::string hint,
                         std::vector<std::string> notes) {
  constexpr size_t kMostWarnings = 1000;
  if (diagnostics.size() == kMostWarnings) {
    ++unlisted;
    return;
  }
  Diagnostic& warning =
      diagnostics.emplace_back(place.Diagnose(std::move(message), std::move(hint)));
  warning.severity = Severity::kWarning;
  warning.notes = std::move(notes);
}

ViewPlaces::ViewPlaces(const ViewFile& view) : view_(view) {
  const std::vector<ElementDeclaration>& elements = view.definition.elements;
  for (const auto& [written, element, member] : view.annotations) {
    const ElementDeclaration& owner = elements[element];
    std::string target = owner.name.Written() + "/";
    if (written.kind == Annotation::Kind::kChild) {
      target += elements[owner.children[member].element].name.Written();
    } else if (written.kind == Annotation::Kind::kAttribute) {
      target += "@" + owner.attributes[member].name.Written();
    } else {
      target += "text()";
    }
    expressions_.emplace(std::move(target), written.expression);
  }
  for (const DtdAttributeList& list : view.dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      attributes_.emplace(list.element + "/@" + attribute.name,
                          attribute.place.OfName(attribute.name));
    }
  }
}

DtdPlace ViewPlaces::Of(const Rule& rule) const {
  return rule.is_written ? expressions_.at(TargetOf(rule)).place : OfDeclaration(rule);
}

DtdPlace ViewPlaces::Of(const Rule& rule, const Expr& part) const {
  return rule.is_written ? expressions_.at(TargetOf(rule)).PlaceOf(part.span) : OfDeclaration(rule);
}

DtdPlace ViewPlaces::OfDeclaration(const Rule& rule) const {
  const DtdPlace& owner = view_.element_places[rule.owner];
  if (rule.kind != Rule::Kind::kChild) {
    const auto found = attributes_.find(TargetOf(rule));
    return found != attributes_.end() ? found->second : owner;
  }
  const size_t model = owner.Text().find('(');
  if (model == std::string_view::npos) return owner;
  return owner.Part({model, owner.Text().size()})
      .OfName(view_.definition.elements[rule.child].name.Written());
}

std::string TargetOf(const Rule& rule) {
  return rule.citation.text.substr(0, rule.citation.text.find(' '));
}

}  // namespace viewgate
