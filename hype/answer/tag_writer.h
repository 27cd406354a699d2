#pragma once

#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>

#include "hype/answer/output.h"
#include "hype/answer/tags.h"
#include "rewrite/base/metered.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

// What it takes to end an element.
struct OpenElement {
  const Tags* tags;
  size_t outer_bindings;
};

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

 private:
  bool MayDeclare(const Tags& tags) const { return tags.has_namespace() || !bindings_.empty(); }
  void Declare(const QualifiedName& name);

  template <typename Value>
  void AddValue(Value value) {
    output_.Add('=', '"');
    output_.AddEscaped(value, Escape::kXmlAttribute);
    output_.Add('"');
  }

  Output& output_;
  Vector<const QualifiedName*> bindings_;
  bool in_start_tag_ = false;
};

}  // namespace viewgate
