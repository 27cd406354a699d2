#pragma once

#include <vector>

#include "policy/derive/access_graph.h"

namespace viewgate {

// The types of the shown children of an element with these `edges`, each once.
std::vector<ChildDeclaration> ShownChildren(const AccessGraph& graph,
                                            const std::vector<AccessEdge>& edges);

// The model of those children, of which there must be some. `source` is the model that has the
// edges. For an element that is valid by `source`, the result gives the children in source order.
Particle ShownModel(const AccessGraph& graph, const std::vector<AccessEdge>& edges,
                    const Particle& source);

}  // namespace viewgate
