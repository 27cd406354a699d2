#pragma once

#include <cstddef>

#include "rewrite/minimal_views/view_plan.h"

namespace viewgate {

// Bounds planning, which can be exponential. It counts steps rather than time, so that a batch gets
// the same plan on every machine.
class PlanningEffort {
 public:
  // Throws NoViewPlan when the steps are used up.
  void Spend(size_t steps) {
    if (steps > left_) throw NoViewPlan("the queries overlap in too many ways to list the views");
    left_ -= steps;
  }

  void SpendOnText(size_t bytes) { Spend(1 + bytes / 8); }

 private:
  size_t left_ = 4'000'000;
};

}  // namespace viewgate
