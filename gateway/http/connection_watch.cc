#include "gateway/http/connection_watch.h"

#include <sys/socket.h>

namespace viewgate {

void ConnectionWatch::Enter(Phase phase, Clock::time_point deadline) {
  const std::lock_guard lock(mutex_);
  if (state_.phase != Phase::kCut) state_ = {phase, Clock::now(), deadline};
}

ConnectionWatch::State ConnectionWatch::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void ConnectionWatch::Cut() {
  const std::lock_guard lock(mutex_);
  CutLocked();
}

bool ConnectionWatch::CutIfStill(const State& seen) {
  const std::lock_guard lock(mutex_);
  if (state_.phase != seen.phase || state_.since != seen.since) return false;
  CutLocked();
  return true;
}

void ConnectionWatch::CutLocked() {
  if (state_.phase != Phase::kCut) shutdown(descriptor_, SHUT_RDWR);
  state_.phase = Phase::kCut;
}

}  // namespace viewgate
