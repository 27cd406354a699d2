#include "hype/store/path_tree.h"

#include <utility>

#include "rewrite/base/ids.h"

namespace viewgate {

uint32_t PathTree::Below(uint32_t parent, LabelId label) {
  const auto [entry, added] =
      ids_.try_emplace(uint64_t{parent} << 32 | Index(label), static_cast<uint32_t>(paths_.size()));
  if (added) {
    paths_.push_back({parent, label});
    guesses_.emplace_back();
  }
  return entry->second;
}

std::vector<PathTree::Path> PathTree::Release() {
  ids_ = decltype(ids_)();
  guesses_ = std::vector<Guesses>();
  return std::move(paths_);
}

}  // namespace viewgate
