#pragma once

#include <cstddef>
#include <string_view>

#include "hype/answer/output.h"
#include "rewrite/base/metered.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

// Writes well-formed XML. Each namespace is declared where it is first used, so the declarations
// depend only on the names that are written. Names must outlive their element.
class TagWriter {
 public:
  explicit TagWriter(Output& output) : output_(output) {}

  void StartElement(const QualifiedName& name) {
    open_.push_back({&name, bindings_.size()});
    if (in_start_tag_) {
      AddName("><", name);
    } else {
      AddName('<', name);
    }
    if (!name.uri.empty() || !bindings_.empty()) Declare(name);
    in_start_tag_ = true;
  }

  // Its prefix must not stand for another namespace on the same element.
  void AddAttribute(const QualifiedName& name, std::string_view value);

  void AddText(std::string_view text) {
    if (text.empty()) return;
    EndStartTag();
    output_.AddEscaped(text, Escape::kXmlText);
  }

  void EndElement() {
    if (in_start_tag_) {
      output_.Add("/>");
    } else {
      AddName("</", *open_.back().name, '>');
    }
    in_start_tag_ = false;
    while (bindings_.size() > open_.back().bindings) bindings_.pop_back();
    open_.pop_back();
  }

 private:
  struct OpenElement {
    const QualifiedName* name;
    size_t bindings;
  };

  void EndStartTag() {
    if (in_start_tag_) output_.Add('>');
    in_start_tag_ = false;
  }

  template <typename Before, typename... After>
  void AddName(const Before& before, const QualifiedName& name, const After&... after) {
    if (name.prefix.empty()) {
      output_.Add(before, name.local, after...);
    } else {
      output_.Add(before, name.prefix, ':', name.local, after...);
    }
  }

  void Declare(const QualifiedName& name);
  void AddValue(std::string_view value);

  Output& output_;
  Vector<OpenElement> open_;
  Vector<const QualifiedName*> bindings_;
  bool in_start_tag_ = false;
};

}  // namespace viewgate
