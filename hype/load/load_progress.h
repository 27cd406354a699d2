#pragma once

#include <atomic>
#include <cstdint>

namespace viewgate {

// How far a load has come, in bytes of its documents as they are stored. Any thread may watch it.
struct LoadProgress {
  std::atomic<uint64_t> done = 0;
  std::atomic<uint64_t> total = 0;  // 0 if it cannot be told, as for a pipe.
};

}  // namespace viewgate
