#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "policy/check/dtd_outline.h"
#include "policy/check/inspection.h"

namespace viewgate {
namespace {

void CheckTypes(const ViewFile& view, CheckFindings& findings) {
  const std::vector<ElementDeclaration>& elements = view.definition.elements;
  const std::vector<size_t> reachable = ReachableElements(view.definition);
  for (size_t i = 0; i < elements.size(); ++i) {
    const std::string name = elements[i].name.Written();
    const DtdPlace& place = view.element_places[i];
    if (!std::binary_search(reachable.begin(), reachable.end(), i)) {
      findings.Warn(place.OfName(name),
                    fmt::format("'{}' cannot be reached from the root '{}'", name,
                                elements[view.definition.root].name.Written()),
                    "name it in the content model of a type that is shown, or remove it");
    } else if (elements[i].content == ContentKind::kAny) {
      findings.Warn(place.OfName("ANY"),
                    fmt::format("'{}' is ANY, so it shows whatever the source has there", name),
                    "declare its content and attributes, so that what is added later stays hidden");
    }
  }
}

void CheckNamespaceAttributes(const ViewFile& view, CheckFindings& findings) {
  std::set<std::string> told;
  for (const DtdAttributeList& list : view.dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      const std::optional<std::string> prefix = PrefixBoundBy(attribute);
      if (!prefix || attribute.default_value.empty()) continue;
      const std::string& uri = attribute.default_value;
      const auto found = view.scope.prefixes.find(*prefix);
      const bool agrees = prefix->empty()
                              ? uri == view.scope.default_namespace
                              : found != view.scope.prefixes.end() && found->second == uri;
      if (agrees || !told.insert(attribute.name + " " + uri).second) continue;
      findings.Warn(attribute.place.OfName(attribute.name),
                    fmt::format("'{}' has no effect: it puts no name in '{}'", attribute.name, uri),
                    fmt::format("write <?view namespace {}\"{}\" ?>",
                                prefix->empty() ? "" : *prefix + " = ", uri));
    }
  }
}

}  // namespace

void CheckDeclarations(const Inspection& inspection) {
  CheckTypes(inspection.view, inspection.findings);
  CheckNamespaceAttributes(inspection.view, inspection.findings);
}

}  // namespace viewgate
