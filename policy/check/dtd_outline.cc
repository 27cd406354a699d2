#include "policy/check/dtd_outline.h"

#include <algorithm>
#include <set>
#include <utility>

#include "policy/dtd/names.h"

namespace viewgate {
namespace {

bool Declares(const Dtd& dtd, const std::string& name) {
  return std::any_of(dtd.elements.begin(), dtd.elements.end(),
                     [&](const DtdElement& element) { return element.name == name; });
}

// The first element, and those that no other can hold.
std::set<std::string> LikelyRoots(const Dtd& dtd) {
  std::set<std::string> roots;
  for (const DtdElement& element : dtd.elements) roots.insert(element.name);
  for (const DtdElement& element : dtd.elements) {
    for (const std::string& child : element.children) {
      if (child != element.name) roots.erase(child);
    }
  }
  if (!dtd.elements.empty()) roots.insert(dtd.elements.front().name);
  return roots;
}

}  // namespace

DtdOutline::DtdOutline(const Dtd& dtd, const ViewFile& view, const Store* source)
    : dtd_(dtd), view_(view) {
  for (const DtdAttributeList& list : dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      const std::optional<std::string> prefix = PrefixBoundBy(attribute.name);
      if (prefix && !attribute.default_value.empty()) {
        xmlns_[*prefix].emplace(list.element, attribute.default_value);
      }
    }
  }
  Add(NodeKind::kDocument);
  const size_t text = Add(NodeKind::kText);
  for (const DtdElement& element : dtd.elements) AddContent(element, text);
  for (const DtdAttributeList& list : dtd.attribute_lists) {
    for (const DtdAttribute& attribute : list.attributes) {
      if (PrefixBoundBy(attribute.name)) continue;
      outline_.links.push_back({NodeFor(NodeKind::kElement, list.element),
                                NodeFor(NodeKind::kAttribute, attribute.name)});
    }
  }
  AddRoot(source);
  outline_.links.push_back({0, outline_.root});
}

size_t DtdOutline::Add(NodeKind kind, QualifiedName name) {
  outline_.nodes.push_back({kind, &names_.emplace_back(std::move(name))});
  return outline_.nodes.size() - 1;
}

size_t DtdOutline::NodeFor(NodeKind kind, const std::string& written) {
  const auto [entry, is_new] = nodes_.try_emplace({kind, written});
  if (!is_new) return entry->second;
  QualifiedName name = SplitName(written);
  if (kind == NodeKind::kElement || !name.prefix.empty()) name.uri = UriOf(name.prefix, written);
  return entry->second = Add(kind, std::move(name));
}

std::string DtdOutline::UriOf(const std::string& prefix, const std::string& element) const {
  if (prefix == "xml") return std::string(kXmlNamespace);
  if (const auto declared = xmlns_.find(prefix); declared != xmlns_.end()) {
    const auto own = declared->second.find(element);
    if (own != declared->second.end()) return own->second;
    if (!prefix.empty()) return declared->second.begin()->second;
    // A default namespace that only some inner element declares does not hold for the others.
    const auto first = declared->second.find(dtd_.elements.empty() ? "" : dtd_.elements[0].name);
    if (first != declared->second.end()) return first->second;
  }
  if (prefix.empty()) return view_.scope.default_namespace;
  const auto bound = view_.scope.prefixes.find(prefix);
  return bound != view_.scope.prefixes.end() ? bound->second : "";
}

void DtdOutline::AddContent(const DtdElement& element, size_t text) {
  const size_t parent = NodeFor(NodeKind::kElement, element.name);
  const auto allow = [&](const std::string& child) {
    outline_.links.push_back({parent, NodeFor(NodeKind::kElement, child)});
  };
  for (const std::string& child : element.children) allow(child);
  if (element.content == ContentKind::kAny) {
    for (const DtdElement& other : dtd_.elements) allow(other.name);
  }
  if (element.content != ContentKind::kEmpty && element.content != ContentKind::kElements) {
    outline_.links.push_back({parent, text});
  }
}

void DtdOutline::AddRoot(const Store* source) {
  const ViewDefinition& view = view_.definition;
  const QualifiedName& name = source != nullptr ? source->label(ColumnId::kRootElement).name
                                                : view.elements[view.root].name;
  const std::set<std::string> likely = LikelyRoots(dtd_);
  if (source != nullptr ? Declares(dtd_, name.Written()) : likely.contains(name.Written())) {
    outline_.root = NodeFor(NodeKind::kElement, name.Written());
    return;
  }
  // Without a source, the root may be any likely one, or that of a collection of them.
  outline_.root = Add(NodeKind::kElement, name);
  std::set<size_t> tops;
  for (const std::string& top : likely) tops.insert(NodeFor(NodeKind::kElement, top));
  for (const Outline::Link link : std::vector(outline_.links)) {
    if (source == nullptr && tops.contains(link.parent)) {
      outline_.links.push_back({outline_.root, link.child});
    }
  }
  if (source != nullptr) {
    for (const auto [id, name, kind] : source->children(ColumnId::kRootElement)) {
      const std::string top = source->label(id).name.Written();
      if (!source->IsLeaf(id) && Declares(dtd_, top)) tops.insert(NodeFor(NodeKind::kElement, top));
    }
  }
  for (const size_t top : tops) {
    outline_.links.push_back({outline_.root, top});
    if (source == nullptr) outline_.links.push_back({0, top});
  }
}

}  // namespace viewgate
