#pragma once

#include "policy/view_file/faults.h"
#include "policy/view_file/view_file.h"

namespace viewgate {

// Refuses each cycle of annotations that can all stay on one source element, since the view of that
// element would have no end.
void CheckNoEndlessCycle(const ViewFile& view, Faults& faults);

}  // namespace viewgate
