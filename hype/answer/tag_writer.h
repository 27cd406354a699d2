#pragma once

#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>

#include "hype/answer/output.h"
#include "hype/answer/shared_prefixes.h"
#include "hype/answer/tags.h"
#include "rewrite/base/metered.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

// What it takes to end an element.
struct OpenElement {
  const Tags* tags;
  size_t outer_bindings;
};

// A fragment is an element that must mean the same when it is cut out of those around it.
struct FragmentScope {
  size_t outer_bindings = 0;
  SharedPrefixes::Set relied_on{};
};

enum class DefaultNamespace { kNever, kPossible };

// Writes well-formed XML. Each namespace is declared where it is first used, so the declarations
// depend only on the names that are written. Names must outlive their element.
class TagWriter {
 public:
  explicit TagWriter(Output& output) : output_(output) {}

  [[gnu::always_inline]] OpenElement StartElement(const Tags& tags) {
    const OpenElement element = {&tags, bindings_.size()};
    output_.AddPadded(tags.start(in_start_tag_));
    if (MayDeclare(tags)) [[unlikely]]
      Declare(tags.name());
    in_start_tag_ = true;
    return element;
  }

  // Its prefix must not stand for another namespace on the same element. `value` is a string_view,
  // or Padded.
  template <typename Value>
  void AddAttribute(const QualifiedName& name, Value value) {
    if (name.prefix.empty()) {
      output_.Add(' ', name.local);
    } else {
      Declare(name);
      output_.Add(' ', name.prefix, ':', name.local);
    }
    AddValue(value);
  }

  template <typename Value>
  [[gnu::always_inline]] void AddText(Value text) {
    if (text.empty()) return;
    if (in_start_tag_) output_.Add('>');
    in_start_tag_ = false;
    output_.AddEscaped(text, Escape::kXmlText);
  }

  // `element` must be the innermost that is open.
  [[gnu::always_inline]] void EndElement(OpenElement element) {
    output_.AddPadded(element.tags->end(in_start_tag_));
    in_start_tag_ = false;
    while (bindings_.size() > element.outer_bindings) bindings_.pop_back();
  }

  // An element with text and nothing else.
  template <typename Value>
  [[gnu::always_inline]] void AddLeaf(const Tags& tags, Value text) {
    if constexpr (std::same_as<Value, Padded>) {
      if (!MayDeclare(tags) && !text.empty() && text.IsShortAndPlain()) [[likely]] {
        return output_.AddPadded(tags.whole_start(std::exchange(in_start_tag_, false)), text,
                                 tags.end(false));
      }
    }
    const OpenElement element = StartElement(tags);
    AddText(text);
    EndElement(element);
  }

  void CloseStartTag() {
    if (std::exchange(in_start_tag_, false)) output_.Add('>');
  }

  // From now on, declares only what `prefixes` do not. They must outlive this.
  void Share(SharedPrefixes& prefixes, DefaultNamespace default_namespace);

  // These go around a fragment. The second takes what the first gave, and gives the shared prefixes
  // that the fragment relies on.
  FragmentScope BeginFragment() { return std::exchange(fragment_, {bindings_.size()}); }
  SharedPrefixes::Set EndFragment(FragmentScope outer) {
    outer.relied_on |= fragment_.relied_on;
    return std::exchange(fragment_, outer).relied_on;
  }

  // Whether a fragment that relies on these prefixes means the same here. If so, it is taken to be
  // here.
  bool Admit(SharedPrefixes::Set prefixes);

 private:
  bool MayDeclare(const Tags& tags) const { return tags.has_namespace() || !bindings_.empty(); }
  void Declare(const QualifiedName& name);
  bool RelyOnShared(const QualifiedName& name);

  template <typename Value>
  void AddValue(Value value) {
    output_.Add('=', '"');
    output_.AddEscaped(value, Escape::kXmlAttribute);
    output_.Add('"');
  }

  Output& output_;
  Vector<const QualifiedName*> bindings_;
  bool in_start_tag_ = false;
  SharedPrefixes* shared_ = nullptr;
  FragmentScope fragment_;  // The innermost.
};

}  // namespace viewgate
