#pragma once

#include "tests/bench/contender.h"

namespace viewgate::bench {

// Parses the files with Xerces, one after another, and ignores every event. Throws if it cannot.
void PassOverWithSax(const Source& source);

// Reads a block far larger than the processor's caches, on one thread.
Work ReadingMemory();

}  // namespace viewgate::bench
