#include "rewrite/automaton/shared_paths.h"

#include <span>

#include "rewrite/syntax/edit.h"
#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {

void SharedPaths::Add(const ExprPtr& path, AnswerId answer) {
  ends_.emplace_back(AddPath(path, 0), answer);
}

size_t SharedPaths::AddPath(const ExprPtr& path, size_t node) {
  const std::span<const ExprPtr> steps = StepsOf(path);
  for (size_t i = 0; i < steps.size(); ++i) {
    // `//` stays with the step after it, since the two make a better automaton together.
    const bool deep = i + 1 < steps.size() && IsBareStep(*steps[i], Axis::kDescendantOrSelf);
    const ExprPtr& part = steps[deep ? ++i : i];
    const auto* step = part->As<Step>();
    const bool filtered = step != nullptr && !step->predicates.empty();
    const ExprPtr bare = filtered ? MakeExpr(Step{step->axis, step->test}) : part;
    node = AddPiece({deep ? MakeExpr(Path{{steps[i - 1], bare}}) : bare, false}, node);
    if (!filtered) continue;
    for (const ExprPtr& filter : step->predicates) node = AddPiece({filter, true}, node);
  }
  return node;
}

size_t SharedPaths::AddPiece(const Piece& piece, size_t parent) {
  std::string fingerprint = Fingerprint(*piece.expr);
  const size_t bytes = fingerprint.size();
  Budget::Spend(8 + bytes / 4);
  const auto [known, is_new] = piece_ids_.try_emplace({std::move(fingerprint), piece.is_filter},
                                                      IdAt<PieceId>(pieces_.size()));
  if (is_new) {
    Budget::Claim(bytes);
    pieces_.push_back(piece);
  }
  const auto [child, added] = children_.try_emplace({parent, known->second}, nodes_.size());
  if (added)
    nodes_.push_back(
        {parent, known->second, piece.is_filter ? nodes_[parent].step : child->second});
  return child->second;
}

StateId SharedPaths::Compile(PathCompiler& compiler, MfaBuilder& builder) const {
  Vector<Targets> ways_on(nodes_.size());
  for (const auto& [node, answer] : ends_) {
    ways_on[node].push_back(builder.Add(State::Kind::kFinal, answer));
  }
  // The builder shares equal states, but not those in loops, so each filter is compiled only once.
  HashMap<PieceId, StateId> filters;
  HashMap<std::pair<size_t, PieceId>, size_t> uses;
  Vector<Targets> common_filters(nodes_.size());
  for (size_t node = nodes_.size(); node-- > 1;) {
    const auto [parent, id, step] = nodes_[node];
    const Piece& piece = pieces_[Index(id)];
    const StateId next =
        builder.Guard(builder.And(common_filters[node]), builder.Or(ways_on[node]));
    if (!piece.is_filter) {
      ways_on[parent].push_back(compiler.CompilePath(piece.expr, next));
      continue;
    }
    const auto [known, is_new] = filters.try_emplace(id);
    if (is_new) known->second = compiler.CompileFilter(piece.expr);
    const StateId filter = known->second;
    ways_on[parent].push_back(builder.Guard(filter, next));
    // A filter that follows several others would run once for what each leaves. Asking it first of
    // all the step's rows, in a guard that always passes, lets them all look the result up.
    if (++uses[{step, id}] == 2)
      common_filters[step].push_back(builder.Not(builder.And({filter, builder.Not(filter)})));
  }
  return builder.Or(ways_on[0]);
}

}  // namespace viewgate
