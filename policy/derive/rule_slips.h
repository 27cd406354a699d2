#pragma once

#include <vector>

#include "policy/check/dtd_outline.h"
#include "policy/derive/rules.h"

namespace viewgate {

// A warning for each step or value of a `when` or a `never` that can match nothing where it stands.
// CheckRuleScope must have passed the rules, and made `scope`.
std::vector<Diagnostic> SlipsInRules(const AccessRules& rules, const Scope& scope,
                                     const DtdOutline& dtd);

}  // namespace viewgate
