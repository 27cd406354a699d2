#pragma once

#include <map>

#include "policy/exposure/showings.h"

namespace viewgate {

// Pairs each attribute and mask of a view with its namesake in another, if their expressions
// differ.
std::map<RuleId, RuleId> ChangedValues(const Rules& rules, const Rules& other);

// The source elements that carry both rules, where callers do not get the same from each.
SourceNodes WhereValuesDiffer(const Rule& rule, const Showings& showings, const Rule& other,
                              const Showings& other_showings, SourceProbe& probe);

}  // namespace viewgate
