#pragma once

#include <cstddef>

#include "hype/bits/bits.h"
#include "rewrite/base/metered.h"

namespace viewgate {

class Shape;

// A child element, or in mixed content a text node of the source.
struct ContentNode {
  Shape* shape;
  Row row;
};

// Children that follow one another both in the view and in their column.
struct ContentRun {
  Shape* shape;
  RowRange rows;
};

// A stack of runs, none of them empty.
class RunStack {
 public:
  size_t size() const { return runs_.size(); }

  void Push(ContentRun run) { runs_.emplace_back() = run; }

  // Pushes only the rows of `run` that are among `rows`.
  void PushAmong(ContentRun run, const Bits& rows);

  // Takes the first node of the top run.
  ContentNode Pop() {
    ContentRun& run = runs_.back();
    const ContentNode node = {run.shape, run.rows.begin++};
    if (run.rows.begin == run.rows.end) runs_.pop_back();
    return node;
  }

 private:
  Vector<ContentRun> runs_;
};

}  // namespace viewgate
