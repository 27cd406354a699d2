#include "tests/twins/mutations.h"

#include <algorithm>
#include <array>
#include <utility>

#include "tests/model/random_source.h"

namespace viewgate::model {
namespace {

using OwnedNode = std::unique_ptr<Node>;

Node& PickElement(Subject& subject) {
  Random& random = subject.random;
  if (!subject.mingled.empty() && random.Percent(40)) return *random.Pick(subject.mingled);
  if (!subject.hidden.empty() && random.Percent(40)) return *random.Pick(subject.hidden);
  return *random.Pick(subject.elements);
}

std::string NewValue(Random& random) {
  return random.Percent(30) ? kSecretValue : RandomText(random);
}

std::string NewName(Random& random) {
  return random.OneOf({"a", "b", "c", "d", "e", "k", "v", "id", kSecretName, kSecretName});
}

OwnedNode CopyOf(const Node& node) {
  auto copy = std::make_unique<Node>(
      Node{.kind = node.kind, .name = node.name, .value = node.value, .is_id = node.is_id});
  for (const auto& attribute : node.attributes) copy->attributes.push_back(CopyOf(*attribute));
  for (const auto& child : node.children) copy->children.push_back(CopyOf(*child));
  return copy;
}

void AddValues(Node& node, std::vector<std::string*>& values) {
  if (!node.is_element()) values.push_back(&node.value);
  for (const auto& attribute : node.attributes) AddValues(*attribute, values);
  for (const auto& child : node.children) AddValues(*child, values);
}

std::vector<std::string*> ValuesIn(Node& element) {
  std::vector<std::string*> values;
  AddValues(element, values);
  return values;
}

Node& ParentOf(const Node& element, Subject& subject) {
  const auto parent = std::find(subject.elements.begin(), subject.elements.end(), element.parent);
  return parent == subject.elements.end() ? *subject.elements.front() : **parent;
}

void InsertAnywhere(OwnedNode child, Node& parent, Random& random) {
  const auto place = static_cast<ptrdiff_t>(random.Below(parent.children.size() + 1));
  parent.children.insert(parent.children.begin() + place, std::move(child));
}

void InsertText(std::string text, Subject& subject) {
  InsertAnywhere(std::make_unique<Node>(Node{.kind = Node::Kind::kText, .value = std::move(text)}),
                 PickElement(subject), subject.random);
}

OwnedNode NewElement(std::string name) {
  return std::make_unique<Node>(
      Node{.kind = Node::Kind::kElement, .name = {.local = std::move(name)}});
}

void ChangeValue(Subject& subject) {
  const std::vector<std::string*> values = ValuesIn(PickElement(subject));
  if (values.empty()) return;
  std::string& value = *subject.random.Pick(values);
  value = NewValue(subject.random);
}

void RenameElement(Subject& subject) {
  Node& element = PickElement(subject);
  element.name.local = NewName(subject.random);
}

void RenameAttribute(Subject& subject) {
  const Node& element = PickElement(subject);
  if (element.attributes.empty()) return;
  Node& attribute = *subject.random.Pick(element.attributes);
  attribute.name = {.local = NewName(subject.random)};
  attribute.is_id = false;
}

void AddAttribute(Subject& subject) {
  Node& element = PickElement(subject);
  Random& random = subject.random;
  QualifiedName name = {.local = NewName(random)};
  if (random.Percent(15)) name = {"xml", "lang", std::string(kXmlNamespace)};
  Node& attribute = element.AddAttribute(name, random.OneOf({"en", "i1", "1", kSecretValue}));
  attribute.is_id = name.local == "id";
}

void RemoveAttribute(Subject& subject) {
  Node& element = PickElement(subject);
  if (!element.attributes.empty()) element.attributes.pop_back();
}

void ReorderAttributes(Subject& subject) {
  Node& element = PickElement(subject);
  std::reverse(element.attributes.begin(), element.attributes.end());
}

void ReorderChildren(Subject& subject) {
  auto& children = ParentOf(PickElement(subject), subject).children;
  if (children.size() < 2) return;
  const size_t first = subject.random.Below(children.size());
  std::swap(children[first], children[subject.random.Below(children.size())]);
}

void ChangeNamespace(Subject& subject) {
  Node& element = PickElement(subject);
  element.name.prefix = subject.random.OneOf({"", "", "p", "q", "vg", kSecretName});
  element.name.uri = subject.random.OneOf({kFirstNamespace, kSecondNamespace, kSecretNamespace});
}

void ChangePrefixes(Subject& subject) {
  const std::string prefix = subject.random.OneOf({"", "p", "q", "vg", kSecretName});
  for (Node* element : subject.elements) {
    if (!element->name.uri.empty() && subject.random.Percent(50)) element->name.prefix = prefix;
  }
}

void DeclareNamespace(Subject& subject) {
  Node& element = PickElement(subject);
  element.declarations[subject.random.OneOf({"p", "q", "vg", kSecretName})] = kSecretNamespace;
}

void AddSubtree(Subject& subject) {
  Random& random = subject.random;
  OwnedNode element = NewElement(NewName(random));
  element->AddAttribute({.local = "k"}, NewValue(random));
  element->AddText(NewValue(random));
  if (random.Percent(50)) element->children.push_back(CopyOf(PickElement(subject)));
  InsertAnywhere(std::move(element), PickElement(subject), random);
}

// Next to the original, and like it but for its values: only a filter can tell them apart.
void AddLookAlike(Subject& subject) {
  const Node& original = PickElement(subject);
  OwnedNode copy = CopyOf(original);
  for (std::string* value : ValuesIn(*copy)) {
    if (subject.random.Percent(60)) *value = NewValue(subject.random);
  }
  InsertAnywhere(std::move(copy), ParentOf(original, subject), subject.random);
}

void RemoveSubtree(Subject& subject) {
  const Node* element = &PickElement(subject);
  std::erase_if(ParentOf(*element, subject).children,
                [element](const OwnedNode& child) { return child.get() == element; });
}

// A view that reaches down by `//` or a closure hides how far it went.
void WrapChildren(Subject& subject) {
  Node& element = PickElement(subject);
  OwnedNode wrapper = NewElement(NewName(subject.random));
  wrapper->children = std::exchange(element.children, {});
  element.children.push_back(std::move(wrapper));
}

// In shown text, a hidden element leaves two text nodes where the view has one.
void SplitText(Subject& subject) {
  auto& children = PickElement(subject).children;
  const auto text = std::find_if(children.begin(), children.end(), [](const OwnedNode& child) {
    return child->value.size() > 1 && static_cast<unsigned char>(child->value[0]) < 0x80;
  });
  if (text == children.end()) return;
  OwnedNode head = CopyOf(**text);
  head->value.resize(1);
  (*text)->value.erase(0, 1);
  OwnedNode between = NewElement(kSecretName);
  between->AddText(kSecretValue);
  children.insert(children.insert(text, std::move(between)), std::move(head));
}

void AddText(Subject& subject) { InsertText(NewValue(subject.random), subject); }

void AddWhiteSpace(Subject& subject) {
  InsertText(subject.random.OneOf({" ", "\n  ", "\t"}), subject);
}

// Hundreds of distinct values need wider codes, and the rows move across words of a bit vector.
void AddManyCopies(Subject& subject) {
  const Node& original = PickElement(subject);
  if (original.size > 20) return;
  const OwnedNode pattern = CopyOf(original);
  Node& parent = ParentOf(original, subject);
  Random& random = subject.random;
  for (size_t left = random.Between(300, 700); left > 0; --left) {
    OwnedNode copy = CopyOf(*pattern);
    const std::vector<std::string*> values = ValuesIn(*copy);
    if (!values.empty()) *values[left % 97 == 0 ? 0 : values.size() - 1] = std::to_string(left);
    if (random.Percent(20)) copy->children.clear();
    InsertAnywhere(std::move(copy), parent, random);
  }
}

// Each element has a label path of its own, so the summary is as large as the source.
void AddIrregularTree(Subject& subject) {
  Random& random = subject.random;
  OwnedNode top = NewElement(kSecretName);
  std::vector<Node*> made = {top.get()};
  while (made.size() < 1100 + subject.elements.front()->size / 3) {
    Node& parent = *random.Pick(made);
    const bool is_first = parent.children.empty();
    made.push_back(&parent.AddElement(
        {.local = is_first ? NewName(random) : "z" + std::to_string(made.size())}));
  }
  InsertAnywhere(std::move(top), PickElement(subject), random);
}

constexpr std::array kSmallMutations = {Mutation{"value changed", ChangeValue},
                                        Mutation{"element renamed", RenameElement},
                                        Mutation{"attribute renamed", RenameAttribute},
                                        Mutation{"attribute added", AddAttribute},
                                        Mutation{"attribute removed", RemoveAttribute},
                                        Mutation{"attributes reordered", ReorderAttributes},
                                        Mutation{"children reordered", ReorderChildren},
                                        Mutation{"namespace changed", ChangeNamespace},
                                        Mutation{"prefixes changed", ChangePrefixes},
                                        Mutation{"namespace declared", DeclareNamespace},
                                        Mutation{"subtree added", AddSubtree},
                                        Mutation{"look-alike added", AddLookAlike},
                                        Mutation{"subtree removed", RemoveSubtree},
                                        Mutation{"children wrapped", WrapChildren},
                                        Mutation{"text split", SplitText},
                                        Mutation{"text added", AddText},
                                        Mutation{"white space added", AddWhiteSpace}};

constexpr std::array kBulkMutations = {Mutation{"many copies added", AddManyCopies},
                                       Mutation{"irregular tree added", AddIrregularTree}};

}  // namespace

std::span<const Mutation> SmallMutations() { return kSmallMutations; }
std::span<const Mutation> BulkMutations() { return kBulkMutations; }

}  // namespace viewgate::model
