#include "hype/view/run_stack.h"

#include <algorithm>

namespace viewgate {

void RunStack::PushAmong(ContentRun run, const Bits& rows) {
  const size_t first = size();
  rows.ForEachIn(run.rows, [&](Row row) { Push({run.shape, {row, row + 1}}); });
  Budget::Spend(size() - first);
  std::reverse(runs_.data() + first, runs_.data() + size());
}

}  // namespace viewgate
