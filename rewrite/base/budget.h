#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>

namespace viewgate {

enum class Limit { kTime, kMemory, kAnswerSize };

// A query went past a limit. The message is fixed text, safe for a caller.
class LimitExceeded : public std::runtime_error {
 public:
  explicit LimitExceeded(Limit limit);

  Limit limit() const { return limit_; }

 private:
  Limit limit_;
};

// While it lives, bounds the time and memory that this thread spends on compiling, evaluating and
// writing a query. The engine reports to the innermost budget through the static functions, which
// throw LimitExceeded. With no budget nothing is bounded.
class Budget {
 public:
  struct Limits {
    std::optional<std::chrono::duration<double>> time{};
    size_t memory_bytes = std::numeric_limits<size_t>::max();
  };

  explicit Budget(const Limits& limits);
  ~Budget();
  Budget(const Budget&) = delete;
  Budget& operator=(const Budget&) = delete;

  size_t peak_bytes() const { return peak_bytes_; }

  // Reports work, in units of roughly ten nanoseconds. The clock is read only now and then.
  static void Spend(size_t work = 1) {
    work_until_check_ -= static_cast<int64_t>(work);
    if (work_until_check_ < 0) [[unlikely]]
      CheckClock();
  }

  // Spend for work that cannot be interrupted: it throws now if that alone would use up the limit.
  static void Reserve(size_t work);

  static void Claim(size_t bytes) {
    Budget* budget = current_;
    if (budget == nullptr) return;
    if (bytes > budget->memory_limit_ - std::min(budget->bytes_, budget->memory_limit_))
        [[unlikely]]
      RefuseMemory();
    budget->bytes_ += bytes;
    budget->peak_bytes_ = std::max(budget->peak_bytes_, budget->bytes_);
  }

  // What was claimed under another budget, such as a cached automaton, may be freed under this one.
  static void Release(size_t bytes) noexcept {
    if (current_ != nullptr) current_->bytes_ -= std::min(bytes, current_->bytes_);
  }

 private:
  static void RefuseMemory();  // In an Overdraft, it only has the next work check the limit.
  static void CheckClock();

  static inline thread_local Budget* current_ = nullptr;
  static inline thread_local int64_t work_until_check_ = 0;

  Budget* outer_;
  std::optional<std::chrono::steady_clock::time_point> deadline_;
  double work_limit_ = std::numeric_limits<double>::infinity();
  size_t memory_limit_;
  size_t bytes_ = 0;
  size_t peak_bytes_ = 0;
};

}  // namespace viewgate
