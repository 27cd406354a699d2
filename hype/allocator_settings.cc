#include "hype/allocator_settings.h"

#include <malloc.h>

namespace viewgate {

void KeepFreedMemoryForReuse() {
  // The values that glibc would itself reach, once it had seen blocks so large.
  constexpr int kLargestKeptBlock = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargestKeptBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestKeptBlock);
}

}  // namespace viewgate
