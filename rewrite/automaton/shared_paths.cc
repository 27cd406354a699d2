#include "rewrite/automaton/shared_paths.h"

#include <optional>
#include <span>

#include "rewrite/syntax/fragment.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {

void SharedPaths::Add(const ExprPtr& path, AnswerId answer) {
  ends_.emplace_back(AddPath(path, 0), answer);
}

size_t SharedPaths::AddPath(const ExprPtr& path, size_t node) {
  const auto* sequence = path->As<Path>();
  const auto steps = sequence != nullptr ? std::span(sequence->steps) : std::span(&path, 1);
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
  if (added) nodes_.push_back({parent, known->second});
  return child->second;
}

StateId SharedPaths::Compile(PathCompiler& compiler, MfaBuilder& builder) const {
  Vector<Targets> ways_on(nodes_.size());
  for (const auto& [node, answer] : ends_) {
    ways_on[node].push_back(builder.Add(State::Kind::kFinal, answer));
  }
  // The builder shares equal states, but not those in loops, so each filter is compiled only once.
  Vector<std::optional<StateId>> filters(pieces_.size());
  for (size_t node = nodes_.size(); node-- > 1;) {
    const Piece& piece = pieces_[Index(nodes_[node].piece)];
    const StateId next = builder.Or(ways_on[node]);
    std::optional<StateId>& filter = filters[Index(nodes_[node].piece)];
    if (piece.is_filter && !filter) filter = compiler.CompileFilter(piece.expr);
    ways_on[nodes_[node].parent].push_back(filter ? builder.Guard(*filter, next)
                                                  : compiler.CompilePath(piece.expr, next));
  }
  return builder.Or(ways_on[0]);
}

}  // namespace viewgate
