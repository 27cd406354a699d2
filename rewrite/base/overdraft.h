#pragma once

namespace viewgate {

// While one lives, this thread's Budget counts but does not throw. A limit that is passed meanwhile
// is reported by the next claim or work outside it. It is for code that no exception may cross.
class Overdraft {
 public:
  Overdraft() { ++open_; }
  ~Overdraft() { --open_; }
  Overdraft(const Overdraft&) = delete;
  Overdraft& operator=(const Overdraft&) = delete;

  static bool IsOpen() { return open_ > 0; }

 private:
  static inline thread_local int open_ = 0;
};

}  // namespace viewgate
