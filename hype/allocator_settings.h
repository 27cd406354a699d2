#pragma once

namespace viewgate {

// Has malloc keep the large blocks that one query frees for the next. Otherwise each goes back to
// the kernel, and a query with a large answer spends most of its time on page faults. Call it from
// main.
void KeepFreedMemoryForReuse();

}  // namespace viewgate
