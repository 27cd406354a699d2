#pragma once

#include "hype/bits/row_moves.h"
#include "hype/run/environment.h"
#include "rewrite/base/metered_hash.h"

namespace viewgate {

// Push, remembering the last result for each column. The branches of a filter, and the queries of a
// batch, often take the same rows down the same way.
class PushMemory {
 public:
  explicit PushMemory(const Environment& environment) : environment_(environment) {}

  Bits Push(ColumnId column, const Bits& parents) {
    const Store& store = environment_.store;
    Bits children;
    if (parents.word_count() < kFewestWords || store.column(column).map == RowMap::kIdentity) {
      children = viewgate::Push(store, column, parents);
    } else {
      Last& last = last_[column];
      if (!Identical(last.parents, parents))
        last = {parents, viewgate::Push(store, column, parents)};
      children = last.children;
    }
    if (environment_.tally != nullptr) environment_.tally->Touch(column, children);
    return children;
  }

 private:
  // Fewer are pushed in less time than remembering them takes.
  static constexpr size_t kFewestWords = 32;

  struct Last {
    Bits parents;
    Bits children;
  };

  const Environment& environment_;
  HashMap<ColumnId, Last> last_;
};

}  // namespace viewgate
