#pragma once

#include <string>
#include <utility>

#include "rewrite/automaton/path_compiler.h"
#include "rewrite/base/metered_hash.h"

namespace viewgate {

// Gathers paths that start from one node in a trie, so that their automaton takes each common
// prefix only once. Each path ends in a final state that names it.
class SharedPaths {
 public:
  // IsAutomatonPath must hold.
  void Add(const ExprPtr& path, AnswerId answer);

  StateId Compile(PathCompiler& compiler, MfaBuilder& builder) const;

 private:
  enum class PieceId : uint32_t {};

  // A step without its filters, a filter, or a part of a path that is not split further.
  struct Piece {
    ExprPtr expr;
    bool is_filter;
  };

  struct Node {
    size_t parent;
    PieceId piece;
    size_t step;  // Itself, or for a filter the node whose rows the filters there narrow.
  };

  size_t AddPath(const ExprPtr& path, size_t node);
  size_t AddPiece(const Piece& piece, size_t parent);

  Vector<Piece> pieces_;
  HashMap<std::pair<std::string, bool>, PieceId> piece_ids_;
  Vector<Node> nodes_ = {{}};  // Each comes after its parent.
  HashMap<std::pair<size_t, PieceId>, size_t> children_;
  Vector<std::pair<size_t, AnswerId>> ends_;
};

}  // namespace viewgate
