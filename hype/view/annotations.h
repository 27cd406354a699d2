#pragma once

#include <optional>

#include "hype/run/mfa_runner.h"
#include "hype/view/text.h"

namespace viewgate {

// Evaluates the ops of a view's source plan, on the source.
class Annotations {
 public:
  virtual ~Annotations() = default;
  virtual bool Holds(const Op& condition, ColumnId column, Row row) = 0;

  // Nothing if it is an empty node-set.
  virtual std::optional<Text> ValueOf(const Op& value, ColumnId column, Row row) = 0;

  virtual Vector<ColumnRows> SelectBelow(const Op& path, ColumnId column, const Bits& rows) = 0;
};

}  // namespace viewgate
