#pragma once

// The answer formats. Each writes either a page of nodes or a value, and ends with a newline.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "hype/answer/answer.h"
#include "hype/answer/output.h"
#include "hype/view/view_tree.h"

namespace viewgate {

struct NodePage {
  const NodeSet& answer;
  Page page;
  std::span<const std::string> warnings;
};

struct ScalarValue {
  ValueType type;
  std::string_view text;
};

void WriteNodes(AnswerFormat format, ViewTree& tree, const NodePage& page, Output& output);
void WriteValue(AnswerFormat format, const ScalarValue& value, Output& output);

}  // namespace viewgate
