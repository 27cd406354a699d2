#pragma once

#include <cstdint>
#include <optional>

#include "hype/store/store.h"
#include "rewrite/automaton/mfa.h"
#include "rewrite/base/metered_hash.h"

namespace viewgate {

struct Goal {
  StateId state;
  ColumnId column;
};

// Lists what a goal depends on: a state's targets in the same column, or, for a step, its target in
// each column below that passes the test.
class Subgoals {
 public:
  Subgoals(const Mfa& mfa, Goal goal)
      : state_(&mfa[goal.state]), column_(goal.column), next_column_(viewgate::Next(goal.column)) {}

  const State& state() const { return *state_; }

  std::optional<Goal> Next(const Store& store) {
    if (state_->kind != State::Kind::kStep) {
      if (next_target_ == state_->targets.size()) return std::nullopt;
      return Goal{state_->targets[next_target_++], column_};
    }
    const LabelTest& test = state_->label_test();
    while (next_column_ != store.column(column_).end) {
      Budget::Spend();
      const ColumnId child = std::exchange(next_column_, store.column(next_column_).end);
      const Label& label = store.label(child);
      if (test.Matches(label.kind, label.name)) return Goal{state_->targets.front(), child};
    }
    return std::nullopt;
  }

 private:
  const State* state_;
  ColumnId column_;
  ColumnId next_column_;
  uint32_t next_target_ = 0;
};

// OptHyPE's index at work: whether the path summary leaves a state any way to succeed in a column.
// It looks at labels only, never at values.
class Liveness {
 public:
  Liveness(const Store& store, const Mfa& mfa);

  bool IsLive(Goal goal) {
    const Verdict verdict = VerdictOn(PastEntries(goal));
    return verdict == Verdict::kUnknown ? Decide(goal) : verdict == Verdict::kLive;
  }

 private:
  enum class Verdict : uint8_t { kUnknown, kLive, kDead };

  struct Frame {
    Goal goal;
    Subgoals subgoals;
  };

  Verdict& VerdictOn(Goal goal) {
    const size_t key = size_t{Index(goal.column)} * mfa_.states.size() + Index(goal.state);
    return table_.empty() ? sparse_table_[key] : table_[key];
  }

  Goal PastEntries(Goal goal) const {
    while (mfa_[goal.state].kind == State::Kind::kEnter) goal.state = mfa_[goal.state].targets[0];
    return goal;
  }

  bool Decide(Goal goal);
  Verdict Begin(Goal goal);

  const Store& store_;
  const Mfa& mfa_;
  Vector<Verdict> table_;
  HashMap<size_t, Verdict> sparse_table_;
  Vector<Frame> stack_;
};

}  // namespace viewgate
