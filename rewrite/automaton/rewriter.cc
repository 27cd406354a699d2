// The rewriting of Fan, Geerts, Jia and Kementsietsidis (ICDE 2007). The query's automaton is
// multiplied by the view's types, and each step over a view edge is replaced by a copy of that
// edge's annotation. Every (query state, type) is built once, and so is every (annotation state,
// continuation), so the result has size O(|Q| |annotations| |DTD|) even for a recursive view.
//
// A step only ever follows the view's edges. That is why `//` cannot reach what the view hides.

#include "rewrite/automaton/rewriter.h"

#include <utility>

#include "rewrite/automaton/compact.h"
#include "rewrite/automaton/mfa_builder.h"
#include "rewrite/view/view_graph.h"

namespace viewgate {
namespace {

using Kind = State::Kind;

class Rewriter {
 public:
  Rewriter(const Mfa& query, const ViewGraph& view) : query_(query), view_(view) {}

  Rewritten Run(std::span<const TypedState> starts) {
    Rewritten rewritten;
    rewritten.starts.reserve(starts.size());
    for (const TypedState start : starts) rewritten.starts.push_back(At(start.state, start.type));
    // A list of work, since a chain of states can be as long as the query.
    while (!query_work_.empty() || !annotation_work_.empty()) {
      if (annotation_work_.empty()) {
        const QueryWork work = query_work_.back();
        query_work_.pop_back();
        builder_.Define(work.reserved, Translate(query_[work.state], work.type));
      } else {
        const AnnotationWork work = annotation_work_.back();
        annotation_work_.pop_back();
        builder_.Define(work.reserved, Copy(view_.mfa[work.state], work.next));
      }
    }
    rewritten.mfa = Compact(builder_.mfa(), rewritten.starts);
    return rewritten;
  }

 private:
  struct QueryWork {
    StateId reserved;
    StateId state;
    TypeId type;
  };

  struct AnnotationWork {
    StateId reserved;
    StateId state;
    StateId next;
  };

  // The query's `state`, at a node of `type`.
  StateId At(StateId state, TypeId type) {
    if (state <= StateId::kFinal) return state;
    const auto [entry, added] = query_states_.try_emplace({state, type});
    if (added) {
      entry->second = builder_.Reserve(query_[state].selecting);
      query_work_.push_back({entry->second, state, type});
    }
    return entry->second;
  }

  // An annotation's `state`, going on to `next` where the annotation ends.
  StateId Through(StateId state, StateId next) {
    if (state == StateId::kFinal) return next;
    if (state < StateId::kFinal) return state;
    // A filter has no continuation, so all copies of the annotation share it.
    if (!view_.mfa[state].selecting) next = StateId::kTrue;
    const auto [entry, added] = annotation_states_.try_emplace({state, next});
    if (added) {
      entry->second = builder_.Reserve(builder_.mfa()[next].selecting);
      annotation_work_.push_back({entry->second, state, next});
    }
    return entry->second;
  }

  StateId Translate(const State& state, TypeId type) {
    switch (state.kind) {
      case Kind::kStep:
        return TranslateStep(state, type);
      case Kind::kValue:
        return builder_.Add(Kind::kValue, ValueProbe{state.probe().constraint, type});
      case Kind::kIs:
        if (type == TypeId::kVerbatim) return builder_.Add(Kind::kIs, state.operand);
        return Matches(state.label_test(), type) ? StateId::kTrue : StateId::kReject;
      default:
        Targets targets;
        for (const StateId target : state.targets) targets.push_back(At(target, type));
        return builder_.Add(state.kind, state.operand, targets);
    }
  }

  StateId TranslateStep(const State& step, TypeId type) {
    const StateId next = step.targets.front();
    Targets ways;
    Budget::Spend(view_[type].edges.size());
    for (const EdgeId id : view_[type].edges) {
      const ViewEdge& edge = view_[id];
      if (edge.child == TypeId::kVerbatim) {
        ways.push_back(builder_.Step(&step.label_test(), builder_.Enter(id, At(next, edge.child))));
      } else if (Matches(step.label_test(), edge.child)) {
        ways.push_back(Through(edge.start, At(next, edge.child)));
      }
    }
    return builder_.Or(ways);
  }

  StateId Copy(const State& state, StateId next) {
    Targets targets;
    for (const StateId target : state.targets) targets.push_back(Through(target, next));
    return builder_.Add(state.kind, CanHideElements(state) ? ViewCondition() : state.operand,
                        targets);
  }

  // The guard of an attribute or of text asks only whether there is a value.
  bool CanHideElements(const State& state) const {
    if (state.kind != Kind::kGuard) return false;
    const State& next = view_.mfa[state.targets[1]];
    return next.kind != Kind::kEnter || view_[view_[next.edge()].child].kind == NodeKind::kElement;
  }

  bool Matches(const LabelTest& test, TypeId type) const {
    return test.Matches(view_[type].kind, view_[type].name);
  }

  const Mfa& query_;
  const ViewGraph& view_;
  MfaBuilder builder_;
  HashMap<std::pair<StateId, TypeId>, StateId> query_states_;
  HashMap<std::pair<StateId, StateId>, StateId> annotation_states_;
  Vector<QueryWork> query_work_;
  Vector<AnnotationWork> annotation_work_;
};

}  // namespace

Rewritten Rewrite(const Mfa& over_view, std::span<const TypedState> starts, const ViewGraph& view) {
  return Rewriter(over_view, view).Run(starts);
}

}  // namespace viewgate
