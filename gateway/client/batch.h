#pragma once

// What a client asks, and what it holds once a batch is decoded. All are plain values.

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "rewrite/base/node_kind.h"

namespace viewgate {

// From prefix to URI; "" is the default namespace.
using PrefixMap = std::map<std::string, std::string>;

struct ViewSummary {
  std::string root;
  PrefixMap namespaces;

  bool operator==(const ViewSummary&) const = default;
};

struct QueryBindings {
  std::map<std::string, std::vector<std::string>> variables{};  // One value is sent as a string.
  PrefixMap namespaces{};
};

struct BatchQueries {
  std::vector<std::string> queries{};
  QueryBindings bindings{};
};

struct AnswerItem {
  NodeKind kind = NodeKind::kElement;
  std::string name{};     // As written, with its prefix. A document has its root's; text has none.
  std::string content{};  // The XML of an element or a document, and the value of any other.
  std::string uri{};      // Of an attribute's prefix. The plain encoding does not carry it.

  bool operator==(const AnswerItem&) const = default;
};

struct DecodedAnswer {
  std::vector<AnswerItem> items{};
  std::vector<std::string> warnings{};
};

// One answer for each query, in order.
using DecodedBatch = std::vector<DecodedAnswer>;

enum class WireEncoding { kPlain, kSeparate, kEmbedded };

}  // namespace viewgate
