#pragma once

#include <cstddef>
#include <exception>

#include "rewrite/base/budget.h"

namespace viewgate {

class OutOfSteps : public std::exception {};

// Bounds an analysis, which can be exponential, and the depth of its recursion. Past either bound
// it throws OutOfSteps. A step is some twenty nanoseconds, or a dozen bytes that are kept.
class Effort {
 public:
  // One level of recursion, for as long as it lives.
  class Level {
   public:
    explicit Level(Effort& effort) : effort_(effort) {
      effort.Spend();
      if (effort.depth_ == kGreatestDepth) throw OutOfSteps();
      ++effort.depth_;
    }
    ~Level() { --effort_.depth_; }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;

   private:
    Effort& effort_;
  };

  // Borrows the count, and takes from it what is spent.
  explicit Effort(size_t& steps) : left_(steps) {}

  void Spend(size_t steps = 1) {
    if (steps > left_) {
      left_ = 0;
      throw OutOfSteps();
    }
    left_ -= steps;
    Budget::Spend(steps);
  }

  void SpendOnText(size_t bytes) { Spend(1 + bytes / 8); }

 private:
  static constexpr size_t kGreatestDepth = 1000;

  size_t& left_;
  size_t depth_ = 0;
};

}  // namespace viewgate
