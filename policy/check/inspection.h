#pragma once

// The checks that give warnings, one to a file, and what they share.

#include "policy/check/data_trial.h"
#include "policy/check/dtd_outline.h"
#include "policy/check/findings.h"
#include "policy/check/outline_trace.h"
#include "policy/check/view_places.h"

namespace viewgate {

struct Inspection {
  const ViewFile& view;
  const Rules& rules;
  const ViewPlaces& places;
  const DtdOutline* dtd;       // Null without a source DTD,
  const ViewTrace* in_dtd;     // as is this.
  const ViewTrace* in_source;  // Null without a source,
  DataTrial* data;             // as is this.
  CheckFindings& findings;
};

// Types that cannot be reached, ANY, and xmlns attributes that do nothing.
void CheckDeclarations(const Inspection& inspection);

// Parameters that are taken as true or false.
void CheckConditions(const Inspection& inspection);

// Annotations and `never` lines, or parts of them, that select nothing.
void CheckSelections(const Inspection& inspection);

// Attributes and masks that take in the text of a whole subtree.
void CheckSubtreeValues(const Inspection& inspection);

// Content models and #REQUIRED attributes that the data breaks.
void CheckCardinalities(const Inspection& inspection);

}  // namespace viewgate
