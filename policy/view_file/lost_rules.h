#pragma once

#include "policy/dtd/dtd.h"
#include "policy/view_file/faults.h"

namespace viewgate {

// Refuses every instruction that is written in the DTD's files but that a DTD parser passes over:
// in an ignored section, in an entity that is not used, or in a module that is not included. Only
// a comment turns a rule off.
void CheckNoRuleIsLost(const Dtd& dtd, Faults& faults);

}  // namespace viewgate
