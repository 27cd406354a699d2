#include "rewrite/automaton/mfa_builder.h"

#include <algorithm>
#include <utility>

#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

using Kind = State::Kind;

bool Has(const Targets& targets, StateId id) {
  return std::find(targets.begin(), targets.end(), id) != targets.end();
}

// Keeps the order, which is the order of evaluation. Repeats in a long list are left in.
Targets Without(const Targets& targets, StateId neutral) {
  constexpr size_t kLongestSearched = 16;
  Targets kept;
  for (const StateId target : targets) {
    const bool repeat = kept.size() <= kLongestSearched && Has(kept, target);
    if (target != neutral && !repeat) kept.push_back(target);
  }
  return kept;
}

}  // namespace

const Constraint* OperandPool::Intern(const Constraint& constraint) {
  std::pair key(constraint.op, Print(*constraint.constant));
  return &constraints_.try_emplace(std::move(key), constraint).first->second;
}

MfaBuilder::MfaBuilder() {
  constexpr size_t kUsualStates = 48;
  mfa_.states.reserve(kUsualStates);
  ids_.reserve(kUsualStates);
  Intern(Kind::kReject, {}, {});
  Intern(Kind::kTrue, {}, {});
  Intern(Kind::kFinal, {}, {});
}

StateId MfaBuilder::Or(const Targets& targets) {
  if (Has(targets, StateId::kTrue)) return StateId::kTrue;
  Targets kept = Without(targets, StateId::kReject);
  if (kept.size() > 1) return Intern(Kind::kOr, {}, std::move(kept));
  return kept.empty() ? StateId::kReject : kept.front();
}

StateId MfaBuilder::And(const Targets& targets, const State::Operand& mark) {
  if (Has(targets, StateId::kReject)) return StateId::kReject;
  Targets kept = Without(targets, StateId::kTrue);
  if (kept.size() > 1) return Intern(Kind::kAnd, mark, std::move(kept));
  return kept.empty() ? StateId::kTrue : kept.front();
}

StateId MfaBuilder::Not(StateId filter) {
  if (filter == StateId::kReject) return StateId::kTrue;
  if (filter == StateId::kTrue) return StateId::kReject;
  if (mfa_[filter].kind == Kind::kNot) return mfa_[filter].targets.front();
  return Intern(Kind::kNot, {}, {filter});
}

StateId MfaBuilder::Guard(StateId filter, StateId next, const State::Operand& mark) {
  if (!mfa_[next].selecting) return And({filter, next}, mark);
  if (filter == StateId::kReject) return StateId::kReject;
  return filter == StateId::kTrue ? next : Intern(Kind::kGuard, mark, {filter, next});
}

StateId MfaBuilder::Add(Kind kind, const State::Operand& operand, const Targets& targets) {
  switch (kind) {
    case Kind::kOr:
      return Or(targets);
    case Kind::kAnd:
      return And(targets, operand);
    case Kind::kNot:
      return Not(targets[0]);
    case Kind::kGuard:
      return Guard(targets[0], targets[1], operand);
    case Kind::kEnter:
      // A filter depends only on the source node and the state, so it needs no view path.
      if (!mfa_[targets[0]].selecting) return targets[0];
      return Intern(kind, operand, targets);
    default:
      return Has(targets, StateId::kReject) ? StateId::kReject : Intern(kind, operand, targets);
  }
}

StateId MfaBuilder::Reserve(bool selecting) {
  Budget::Spend(4);
  mfa_.states.push_back({.kind = Kind::kOr, .selecting = selecting});
  return IdAt<StateId>(mfa_.states.size() - 1);
}

void MfaBuilder::Define(StateId reserved, StateId meaning) {
  State& state = mfa_.states[Index(reserved)];
  const bool undefined = mfa_[meaning].kind == Kind::kOr && mfa_[meaning].targets.empty();
  if (undefined || meaning <= StateId::kFinal) {
    if (meaning != reserved) state.targets = {meaning};
  } else {
    state = mfa_[meaning];
  }
}

StateId MfaBuilder::Intern(Kind kind, const State::Operand& operand, Targets targets) {
  Budget::Spend(8 + targets.size());
  const auto [entry, added] =
      ids_.try_emplace(Key{kind, operand, targets}, IdAt<StateId>(mfa_.states.size()));
  if (added) {
    const bool selecting =
        kind == Kind::kFinal || std::any_of(targets.begin(), targets.end(),
                                            [this](StateId id) { return mfa_[id].selecting; });
    mfa_.states.push_back({kind, selecting, operand, std::move(targets)});
  }
  return entry->second;
}

}  // namespace viewgate
