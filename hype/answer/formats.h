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

// The rest are the parts that batches use too. They add no newline.

inline constexpr std::string_view kAnswerNamespace = "urn:viewgate:1";

// The document is written as its root element.
inline ViewNode Shown(ViewTree& tree, ViewNode node) {
  return node == ViewTree::document() ? tree.root_element() : node;
}

enum class WrapperPrefix { kInScope, kDeclare };

// An attribute or a text node, as a vg:attribute or vg:text element.
void WriteLeafAsXml(ViewTree& tree, ViewNode node, WrapperPrefix prefix, Output& output);
void WriteJsonString(std::string_view text, Output& output);
void WriteJsonNodes(ViewTree& tree, const NodePage& page, Output& output);

}  // namespace viewgate
