#pragma once

#include <chrono>
#include <cstddef>

#include "rewrite/syntax/parser.h"

namespace viewgate {

struct Limits {
  using Seconds = std::chrono::duration<double>;

  QueryLimits query{};
  size_t body_bytes = size_t{1} << 20;
  Seconds query_time{10};
  size_t query_memory_bytes = size_t{1} << 30;
  size_t answer_bytes = size_t{256} << 20;
  Seconds request_time{10};
  double requests_per_second = 500;  // For each caller; 0 is no limit.
  size_t source_depth = 1024;
};

}  // namespace viewgate
