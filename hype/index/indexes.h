#pragma once

// Materialized XPath views over a source, after Balmin, Özcan, Beyer, Cochrane and Pirahesh (VLDB
// 2004). They hold references to source nodes, never a view's content.

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hype/index/index_definition.h"
#include "hype/index/need.h"

namespace viewgate {

// The nodes of one column that a pattern selects. The column is their path extraction.
struct IndexedColumn {
  ColumnId column;
  Bits references;
  size_t count;

  // The data extraction, if each node has at most one stored value: the rows of the column with
  // those values, by code, and where each code's begin.
  std::optional<ColumnId> values{};
  std::vector<Row> rows_by_code{};
  std::vector<Row> code_starts{};
};

// An index as seen from one column, above which its pattern has no filter.
struct Anchor {
  const IndexDefinition* index;
  const Need* need;  // What the rest of the pattern asks of a node there.
  Bits rows;         // The nodes that meet it.
  std::vector<IndexedColumn> selected;
};

// Immutable: any thread may use it.
class Indexes {
 public:
  enum class Use { kWhereCheaper, kWherePossible };  // The second is for tests.

  Indexes(std::shared_ptr<const Store> store, std::vector<IndexDefinition> definitions,
          Use use = Use::kWhereCheaper);
  Indexes(const Indexes&) = delete;
  Indexes& operator=(const Indexes&) = delete;

  const Store& store() const { return *store_; }
  Use use() const { return use_; }
  std::span<const Anchor> AnchoredAt(ColumnId column) const { return anchors_[Index(column)]; }
  bool AnyAtOrBelow(ColumnId column) const { return any_at_or_below_[Index(column)]; }

  // The names of the indexes whose patterns select nothing.
  const std::vector<std::string>& empty_ones() const { return empty_ones_; }

 private:
  void Add(const IndexDefinition& index);

  std::shared_ptr<const Store> store_;
  std::vector<IndexDefinition> definitions_;
  Use use_;
  Deque<Need> needs_;
  std::vector<std::vector<Anchor>> anchors_;
  std::vector<bool> any_at_or_below_;
  std::vector<std::string> empty_ones_;
};

}  // namespace viewgate
