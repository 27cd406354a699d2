#include "hype/index/need.h"

#include <algorithm>
#include <utility>

namespace viewgate {
namespace {

using Kind = Need::Kind;

// Past these a need is unknown, which costs only a chance to use an index. They also bound the
// depth and the work of matching.
constexpr size_t kGreatestDepth = 96;
constexpr size_t kMostNeeds = 4096;
constexpr size_t kMostMerged = 16;
constexpr size_t kMostRanges = 64;

const Need kUnknown = {Kind::kUnknown};
const Need kAlways = {Kind::kAll};
const Need kNever = {.kind = Kind::kAny, .required = ~uint64_t{0}};

// An empty overlap stays, so that a value that the source lacks is looked up like any other.
ValueRanges Overlaps(const ValueRanges& some, const ValueRanges& others) {
  ValueRanges overlaps;
  for (const ValueRange a : some) {
    for (const ValueRange b : others) {
      const ValueId begin = std::max(a.begin, b.begin);
      overlaps.push_back({begin, std::max(begin, std::min(a.end, b.end))});
    }
  }
  return overlaps;
}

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
      return Keep(Need{Kind::kEnd, goal.column});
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
  if (state.hides() && depth > 0) {
    Need condition = {Kind::kAll, {}, {&kUnknown}};
    AddConjunct(Find({state.targets[0], goal.column}, depth + 1), condition);
    return Keep(std::move(condition));
  }
  Need need = {state.kind == kAnd || state.kind == kGuard ? Kind::kAll : Kind::kAny};
  for (Subgoals subgoals(mfa_, goal); const std::optional<Goal> next = subgoals.Next(store_);) {
    const Need* part = &Find(*next, depth + 1);
    if (part == &kNever && need.kind == Kind::kAny) continue;
    if (state.kind == kStep) part = &Keep(Need{Kind::kChild, next->column, {part}});
    need.kind == Kind::kAll ? AddConjunct(*part, need) : need.parts.push_back(part);
  }
  return Keep(std::move(need));
}

// Two tests of an only child are of one node, so `a > 1 and a < 9` becomes one narrow range.
void NeedFinder::AddConjunct(const Need& part, Need& all) {
  if (part.kind == Kind::kAll && part.parts.size() + all.parts.size() <= kMostMerged) {
    for (const Need* inner : part.parts) AddConjunct(*inner, all);
    return;
  }
  const bool one_node =
      part.kind == Kind::kValue || (part.kind == Kind::kChild && store_.column(part.column).single);
  for (size_t i = 0;
       one_node && i < std::min(all.parts.size(), kMostMerged) && ++asked_ <= kMostNeeds; ++i) {
    if (all.parts[i]->kind != part.kind || all.parts[i]->column != part.column) continue;
    all.parts[i] = &Both(*all.parts[i], part);
    return;
  }
  all.parts.push_back(&part);
}

const Need& NeedFinder::Both(const Need& a, const Need& b) {
  if (a.kind == Kind::kValue) {
    if (a.ranges.size() * b.ranges.size() > kMostRanges) return Keep({Kind::kAll, {}, {&a, &b}});
    return Keep({Kind::kValue, a.column, {}, Overlaps(a.ranges, b.ranges)});
  }
  Need all = {Kind::kAll};
  AddConjunct(*a.parts[0], all);
  AddConjunct(*b.parts[0], all);
  return Keep({Kind::kChild, a.column, {&Keep(std::move(all))}});
}

const Need& NeedFinder::Keep(Need need) {
  if (need.kind != Kind::kChild && need.parts.size() == 1) return *need.parts.front();
  const bool any = need.kind == Kind::kAny;
  need.required =
      any ? kNever.required : uint64_t{need.kind == Kind::kChild} << Index(need.column) % 64;
  for (const Need* part : need.parts)
    need.required = any ? need.required & part->required : need.required | part->required;
  return needs_.emplace_back(std::move(need));
}

const Need& NeedFinder::OfValue(const State& leaf, ColumnId column) {
  std::optional<StoredTest> test = leaves_.AsStoredTest(leaf, column);
  if (!test) return kUnknown;
  const Need* need = &Keep(Need{Kind::kValue, test->column, {}, std::move(test->ranges)});
  for (ColumnId id = test->column; id != column; id = store_.column(id).parent) {
    need = &Keep(Need{Kind::kChild, id, {need}});
  }
  return *need;
}

}  // namespace viewgate
