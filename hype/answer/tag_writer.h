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
    EndStartTag();
    open_.push_back({&name, bindings_.size()});
    output_.Add('<');
    AddName(name);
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
      output_.Add("</");
      AddName(*open_.back().name);
      output_.Add('>');
    }
    in_start_tag_ = false;
    bindings_.resize(open_.back().bindings);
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

  void AddName(const QualifiedName& name) {
    if (!name.prefix.empty()) {
      output_.Add(name.prefix);
      output_.Add(':');
    }
    output_.Add(name.local);
  }

  void Declare(const QualifiedName& name);
  void AddValue(std::string_view value);

  Output& output_;
  Vector<OpenElement> open_;
  Vector<const QualifiedName*> bindings_;
  bool in_start_tag_ = false;
};

}  // namespace viewgate
