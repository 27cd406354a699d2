#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "policy/check/inspection.h"
#include "policy/dtd/names.h"

namespace viewgate {
namespace {

// In one warning, since a starting view has many that are not yet switched on.
void WarnOfUnreachable(const ViewFile& view, const std::vector<size_t>& types,
                       CheckFindings& findings) {
  const std::vector<ElementDeclaration>& elements = view.definition.elements;
  std::string names;
  for (const size_t type : types)
    names += fmt::format("{}'{}'", names.empty() ? "" : ", ", elements[type].name.Written());
  findings.Warn(view.element_places[types[0]].OfName(elements[types[0]].name.Written()),
                fmt::format("{} cannot be reached from the root '{}'", names,
                            elements[view.definition.root].name.Written()),
                "name a type in the content model of one that is shown, or remove it");
}

void CheckTypes(const ViewFile& view, CheckFindings& findings) {
  const std::vector<ElementDeclaration>& elements = view.definition.elements;
  const std::vector<size_t> reachable = ReachableElements(view.definition);
  std::vector<size_t> unreachable;
  for (size_t i = 0; i < elements.size(); ++i) {
    if (!std::binary_search(reachable.begin(), reachable.end(), i)) {
      unreachable.push_back(i);
    } else if (elements[i].content == ContentKind::kAny) {
      findings.Warn(view.element_places[i].OfName("ANY"),
                    fmt::format("'{}' is ANY, so it shows whatever the source has there",
                                elements[i].name.Written()),
                    "declare its content and attributes, so that what is added later stays hidden");
    }
  }
  if (!unreachable.empty()) WarnOfUnreachable(view, unreachable, findings);
}

void CheckNamespaceAttributes(const ViewFile& view, CheckFindings& findings) {
  std::set<std::string> told;
  for (const DtdAttributeList& list : view.dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      const std::optional<std::string> prefix = PrefixBoundBy(attribute.name);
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
