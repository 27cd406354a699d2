#include "hype/answer/tag_writer.h"

#include <algorithm>

namespace viewgate {

void TagWriter::AddAttribute(const QualifiedName& name, std::string_view value) {
  if (!name.prefix.empty()) Declare(name);
  AddName(' ', name);
  AddValue(value);
}

void TagWriter::Declare(const QualifiedName& name) {
  Budget::Spend(bindings_.size() / 2);
  const auto binding = std::find_if(bindings_.rbegin(), bindings_.rend(), [&](const auto* bound) {
    return bound->prefix == name.prefix;
  });
  const bool in_scope =
      binding != bindings_.rend() ? (*binding)->uri == name.uri : name.uri.empty();
  if (in_scope || name.prefix == "xml") return;
  bindings_.push_back(&name);
  output_.Add(name.prefix.empty() ? " xmlns" : " xmlns:");
  output_.Add(name.prefix);
  AddValue(name.uri);
}

void TagWriter::AddValue(std::string_view value) {
  output_.Add("=\"");
  output_.AddEscaped(value, Escape::kXmlAttribute);
  output_.Add('"');
}

}  // namespace viewgate
