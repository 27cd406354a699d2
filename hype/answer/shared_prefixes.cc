#include "hype/answer/shared_prefixes.h"

namespace viewgate {

std::optional<size_t> SharedPrefixes::Use(const QualifiedName& name) {
  bool has_default = false;
  for (size_t i = 0; i < bindings_.size(); ++i) {
    if (bindings_[i].prefix == name.prefix) {
      return bindings_[i].uri == name.uri ? std::optional(i) : std::nullopt;
    }
    has_default = has_default || bindings_[i].prefix.empty();
  }
  // One place is kept for the default namespace.
  if (!name.prefix.empty() && bindings_.size() + (has_default ? 0 : 1) == kMost)
    return std::nullopt;
  bindings_.push_back({name.prefix, name.uri});
  return bindings_.size() - 1;
}

}  // namespace viewgate
