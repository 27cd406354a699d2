#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "hype/store/column.h"
#include "hype/store/label.h"
#include "hype/store/large_pages.h"

namespace viewgate {

// A document as StoreBuilder first records it. Paths and values are numbered as they were met.
struct Draft {
  struct Path {
    uint32_t parent;
    LabelId label;
  };

  std::vector<Label> labels;
  std::vector<Path> paths;  // The first is the document's.
  LargeVector<std::string_view> values;
  LargeVector<uint32_t> node_paths;
  LargeVector<uint32_t> node_links;  // An element's end, or a text's or attribute's value.
};

// Sorts the draft into columns. See store_image.h.
std::shared_ptr<const std::byte[]> MakeImage(Draft draft);

}  // namespace viewgate
