#include "hype/index/need.h"

#include <utility>

namespace viewgate {
namespace {

using Kind = Need::Kind;

// Past these a need is unknown, which costs only a chance to use an index. They also bound the
// depth and the work of matching.
constexpr size_t kGreatestDepth = 96;
constexpr size_t kMostNeeds = 4096;

const Need kUnknown = {Kind::kUnknown};
const Need kAlways = {Kind::kAll};
const Need kNever = {Kind::kAny};

}  // namespace

const Need& NeedFinder::Find(Goal goal, size_t depth) {
  if (!liveness_.IsLive(goal)) return kNever;
  if (depth > kGreatestDepth || ++asked_ > kMostNeeds) return kUnknown;
  if (!mfa_[goal.state].shared) return Make(goal, depth);
  const std::pair key(goal.state, goal.column);
  if (const auto known = known_.find(key); known != known_.end()) return *known->second;
  const Need& need = Make(goal, depth);
  known_[key] = &need;
  return need;
}

const Need& NeedFinder::Make(Goal goal, size_t depth) {
  using enum State::Kind;
  Budget::Spend(4);
  const State& state = mfa_[goal.state];
  switch (state.kind) {
    case kTrue:
    case kIs:
      return kAlways;
    case kFinal:
      return needs_.emplace_back(Need{Kind::kEnd, goal.column});
    case kValue:
      return OfValue(state, goal.column);
    case kEnter:
      return Find({state.targets[0], goal.column}, depth + 1);
    case kAnd:
    case kGuard:
    case kOr:
    case kStep:
      break;
    default:
      return kUnknown;
  }
  Need need = {state.kind == kAnd || state.kind == kGuard ? Kind::kAll : Kind::kAny};
  for (Subgoals subgoals(mfa_, goal); const std::optional<Goal> next = subgoals.Next(store_);) {
    const Need* part = &Find(*next, depth + 1);
    if (part == &kNever && need.kind == Kind::kAny) continue;
    if (state.kind == kStep) part = &needs_.emplace_back(Need{Kind::kChild, next->column, {part}});
    need.parts.push_back(part);
  }
  return need.parts.size() == 1 ? *need.parts.front() : needs_.emplace_back(std::move(need));
}

const Need& NeedFinder::OfValue(const State& leaf, ColumnId column) {
  std::optional<StoredTest> test = leaves_.AsStoredTest(leaf, column);
  if (!test) return kUnknown;
  const Need* need = &needs_.emplace_back(Need{Kind::kValue, test->column, {}, std::move(test->ranges)});
  for (ColumnId id = test->column; id != column; id = store_.column(id).parent) {
    need = &needs_.emplace_back(Need{Kind::kChild, id, {need}});
  }
  return *need;
}

}  // namespace viewgate
