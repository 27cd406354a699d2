#include "policy/dtd/declarations.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>
#include <vector>
#include <xercesc/validators/common/ContentSpecNode.hpp>

#include "hype/load/utf16.h"

namespace viewgate {
namespace {

using Node = xercesc::ContentSpecNode;
using Occurrence = Particle::Occurrence;

constexpr size_t kDeepestModel = 128;

bool IsText(const Node& node) {
  return node.getType() == Node::Leaf &&
         node.getElement()->getURI() == xercesc::XMLElementDecl::fgPCDataElemId;
}

Particle GroupOf(Particle part) {
  Particle group;
  group.parts.push_back(std::move(part));
  return group;
}

class ModelCopier {
 public:
  explicit ModelCopier(DtdElement& element) : element_(element) {}

  Particle Copy(const Node& node, size_t depth) {
    if (depth > kDeepestModel) {
      throw InputError(element_.place.Diagnose(
          fmt::format("the content model is nested more than {} deep", kDeepestModel)));
    }
    switch (node.getType()) {
      case Node::Leaf:
        return CopyName(node);
      case Node::ZeroOrOne:
        return Repeat(Copy(*node.getFirst(), depth + 1), Occurrence::kOptional);
      case Node::ZeroOrMore:
        return Repeat(Copy(*node.getFirst(), depth + 1), Occurrence::kZeroOrMore);
      case Node::OneOrMore:
        return Repeat(Copy(*node.getFirst(), depth + 1), Occurrence::kOneOrMore);
      default:
        return CopyGroup(node, depth);
    }
  }

  // Also for mixed content, whose #PCDATA it leaves out. Xerces makes a chain of pairs of a group,
  // as long as the group, so this must not recurse along it.
  Particle CopyGroup(const Node& node, size_t depth) {
    const bool is_choice = node.getType() == Node::Choice;
    Particle group{.kind = is_choice ? Particle::Kind::kChoice : Particle::Kind::kSequence};
    std::vector<const Node*> rest = {&node};
    while (!rest.empty()) {
      const Node* next = rest.back();
      rest.pop_back();
      if (next == nullptr || IsText(*next)) continue;
      if (next->getType() == node.getType()) {
        rest.insert(rest.end(), {next->getSecond(), next->getFirst()});
      } else {
        group.parts.push_back(Copy(*next, depth + 1));
      }
    }
    return group;
  }

 private:
  Particle CopyName(const Node& node) {
    const auto [entry, is_new] =
        indexes_.emplace(ToUtf8(node.getElement()->getRawName()), indexes_.size());
    if (is_new) element_.children.push_back(entry->first);
    return {.kind = Particle::Kind::kName, .element = entry->second};
  }

  static Particle Repeat(Particle part, Occurrence occurrence) {
    if (part.occurrence != Occurrence::kOnce) part = GroupOf(std::move(part));
    part.occurrence = occurrence;
    return part;
  }

  DtdElement& element_;
  std::map<std::string, size_t> indexes_;
};

void CopyMixedContent(const Node& node, DtdElement& element) {
  ModelCopier(element).CopyGroup(node.getType() == Node::ZeroOrMore ? *node.getFirst() : node, 0);
  element.content = element.children.empty() ? ContentKind::kText : ContentKind::kMixed;
  if (element.children.empty()) return;
  element.model = {.kind = Particle::Kind::kChoice, .occurrence = Occurrence::kZeroOrMore};
  for (size_t child = 0; child < element.children.size(); ++child) {
    element.model.parts.push_back({.kind = Particle::Kind::kName, .element = child});
  }
}

}  // namespace

void CopyContent(const xercesc::DTDElementDecl& declaration, DtdElement& element) {
  switch (declaration.getModelType()) {
    case xercesc::DTDElementDecl::Empty:
      element.content = ContentKind::kEmpty;
      break;
    case xercesc::DTDElementDecl::Any:
      element.content = ContentKind::kAny;
      break;
    case xercesc::DTDElementDecl::Mixed_Simple:
      CopyMixedContent(*declaration.getContentSpec(), element);
      break;
    default:
      element.content = ContentKind::kElements;
      Particle model = ModelCopier(element).Copy(*declaration.getContentSpec(), 0);
      const bool is_name = model.kind == Particle::Kind::kName;
      element.model = is_name ? GroupOf(std::move(model)) : std::move(model);
  }
}

std::string AttributeType(const xercesc::DTDAttDef& attribute) {
  using xercesc::XMLAttDef;
  if (attribute.getType() != XMLAttDef::Enumeration && attribute.getType() != XMLAttDef::Notation) {
    return ToUtf8(XMLAttDef::getAttTypeString(attribute.getType()));
  }
  std::string values = ToUtf8(attribute.getEnumeration());
  std::replace(values.begin(), values.end(), ' ', '|');
  return "(" + values + ")";
}

}  // namespace viewgate
