#include "hype/answer/tag_writer.h"

#include <algorithm>

namespace viewgate {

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
  AddValue(std::string_view(name.uri));
}

}  // namespace viewgate
