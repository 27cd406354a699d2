#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <vector>

#include "hype/store/column.h"

namespace viewgate {

// Numbers distinct label paths as they are met. The first is the document's.
class PathTree {
 public:
  struct Path {
    uint32_t parent;
    LabelId label;
  };

  explicit PathTree(LabelId document) : paths_{{0, document}}, guesses_(1) {}

  uint32_t Below(uint32_t parent, LabelId label);

  // The same, and quicker where the child follows `previous`, a sibling's path or else 0, as it did
  // the last time.
  uint32_t BelowAfter(uint32_t parent, uint32_t previous, LabelId label) {
    const auto guess = [&]() -> uint32_t& {
      return previous == 0 ? guesses_[parent].first_child : guesses_[previous].next_sibling;
    };
    if (paths_[guess()].label != label) guess() = Below(parent, label);
    return guess();
  }

  // The same, for the one label that all text has.
  uint32_t TextBelow(uint32_t parent, LabelId label) {
    if (guesses_[parent].text == 0) guesses_[parent].text = Below(parent, label);
    return guesses_[parent].text;
  }

  const std::vector<Path>& paths() const { return paths_; }

  // The tree takes no more.
  std::vector<Path> Release();

 private:
  // Each is 0 until it is known, and no child has that path's label.
  struct Guesses {
    uint32_t first_child = 0;
    uint32_t next_sibling = 0;
    uint32_t text = 0;
  };

  std::vector<Path> paths_;
  std::vector<Guesses> guesses_;
  absl::flat_hash_map<uint64_t, uint32_t> ids_;
};

}  // namespace viewgate
