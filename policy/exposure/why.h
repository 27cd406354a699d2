#pragma once

#include <string>
#include <vector>

#include "policy/exposure/exposure.h"

namespace viewgate {

// Why one source node is shown or hidden.
struct Why {
  struct Link {
    Citation rule;
    std::string node;  // What it leads to, as a path with positions.
  };

  std::string node;
  Visibility visibility;  // Of this very node, with the filters evaluated.
  // From the root to the node, or to the nearest shown element on its way.
  std::vector<Link> chain;
  std::string reason;  // One sentence.
  Citation decided_by;
};

// `parameters` must suit the view.
Why ExplainNode(const ViewFile& view, const Store& source, const Parameters& parameters,
                SourceNode node);

}  // namespace viewgate
