// A caller's conditions are tested on visible rows alone. A view's condition has to be tested on
// the hidden candidates too, and that time must tell as little as it can of where they are, or
// whether there is one at all. So stand-ins are tested like the rest, and the bit vectors are
// either one word wide or as wide as `rows`.

#include "hype/run/index_compensation.h"

#include <algorithm>
#include <limits>

namespace viewgate {
namespace {

using Candidates = std::span<const IndexAdvisor::Candidate>;

// A row on its own costs about as much as this many words of a bit vector.
constexpr size_t kWordsPerLoneRow = 512;
constexpr size_t kAlwaysFewRows = 4;

Bits RealRowsIn(Candidates candidates, const Bits& rows) {
  RowRange extent = {std::numeric_limits<Row>::max(), 0};
  for (const auto [row, stand_in] : candidates) {
    if (!stand_in && rows.Has(row))
      extent = {std::min(extent.begin, row), std::max(extent.end, row + 1)};
  }
  if (extent.end == 0) return {};
  BitsBuilder real(extent);
  for (const auto [row, stand_in] : candidates) {
    if (!stand_in && rows.Has(row)) real.Set(row);
  }
  return std::move(real).Finish();
}

// With the first and the last of `rows`, which keep it wide.
Bits AllRowsIn(Candidates candidates, const Bits& rows) {
  const RowRange extent = rows.Extent();
  BitsBuilder all(extent);
  all.Set(extent.begin);
  all.Set(extent.end - 1);
  for (const IndexAdvisor::Candidate candidate : candidates) {
    if (rows.Has(candidate.row)) all.Set(candidate.row);
  }
  return std::move(all).Finish();
}

}  // namespace

Bits RowsThatPassByIndex(const IndexAdvisor::Advice& advice, const State& guard, ColumnId column,
                         const Bits& asked, ColumnFilters& filters) {
  const auto test = [&](Bits open) {
    for (const StateId condition : advice.conditions)
      open = filters.RowsThatPass({condition, column}, open);
    return open;
  };
  const Bits rows = advice.within ? Intersection(asked, *advice.within) : asked;
  if (!advice.candidates || rows.empty()) return test(rows);
  const Candidates candidates = *advice.candidates;
  if (!guard.hides()) return test(RealRowsIn(candidates, rows));
  if (candidates.size() > std::max(kAlwaysFewRows, asked.word_count() / kWordsPerLoneRow)) {
    return RealRowsIn(candidates, test(AllRowsIn(candidates, rows)));
  }
  Vector<IndexAdvisor::Candidate> passed;
  for (const IndexAdvisor::Candidate candidate : candidates) {
    filters.BeginRun();
    if (rows.Has(candidate.row) && !test(Bits::Only(candidate.row)).empty())
      passed.push_back(candidate);
  }
  return RealRowsIn(passed, rows);
}

}  // namespace viewgate
