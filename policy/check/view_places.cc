#include "policy/check/view_places.h"

namespace viewgate {

ViewPlaces::ViewPlaces(const ViewFile& view) : view_(view) {
  for (const DtdAttributeList& list : view.dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      attributes_.emplace(list.element + "/@" + attribute.name,
                          attribute.place.OfName(attribute.name));
    }
  }
}

DtdPlace ViewPlaces::Of(const Rule& rule) const {
  return rule.written != nullptr ? rule.written->expression.place : OfDeclaration(rule);
}

DtdPlace ViewPlaces::Of(const Rule& rule, const Expr& part) const {
  return rule.written != nullptr ? rule.written->expression.PlaceOf(part.span)
                                 : OfDeclaration(rule);
}

DtdPlace ViewPlaces::OfDeclaration(const Rule& rule) const {
  const DtdPlace& owner = view_.element_places[rule.owner];
  if (rule.kind != Rule::Kind::kChild) {
    const auto found = attributes_.find(rule.target);
    return found != attributes_.end() ? found->second : owner;
  }
  const size_t model = owner.Text().find('(');
  if (model == std::string_view::npos) return owner;
  return owner.Part({model, owner.Text().size()})
      .OfName(view_.definition.elements[rule.child].name.Written());
}

}  // namespace viewgate
