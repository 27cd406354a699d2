#pragma once

#include <string>

#include "rewrite/view/view_definition.h"

namespace viewgate {

// The DTD that callers get, written afresh from the declarations that the root can reach. It has no
// annotation, comment, entity or default value.
std::string WritePublicDtd(const ViewDefinition& definition);

}  // namespace viewgate
