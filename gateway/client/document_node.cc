#include "gateway/client/document_node.h"

#include <algorithm>

#include "rewrite/base/unicode.h"
#include "rewrite/syntax/parser.h"

namespace viewgate {
namespace {

// The node from which an expression may start, or at which it may end.
enum class Reach { kBelowDocument, kDocument };

Reach ReachOf(const Step& step, Reach from) {
  using enum Axis;
  if (step.test.kind != NodeTest::Kind::kNode) return Reach::kBelowDocument;
  if (step.axis == kSelf || step.axis == kDescendantOrSelf) return from;
  const bool upward =
      step.axis == kParent || step.axis == kAncestor || step.axis == kAncestorOrSelf;
  return upward ? Reach::kDocument : Reach::kBelowDocument;
}

Reach ReachOf(const Expr& expr, Reach from) {
  if (const auto* step = expr.As<Step>()) return ReachOf(*step, from);
  if (const auto* filtered = expr.As<Filtered>()) return ReachOf(*filtered->base, from);
  if (const auto* closure = expr.As<Closure>())
    return std::max(from, ReachOf(*closure->body, from));
  if (const auto* path = expr.As<Path>()) {
    for (const ExprPtr& step : path->steps) from = ReachOf(*step, from);
    return from;
  }
  Reach reach = expr.As<Root>() != nullptr ? Reach::kDocument : Reach::kBelowDocument;
  if (const auto* set = expr.As<SetOperation>()) {
    for (const ExprPtr& operand : set->operands) reach = std::max(reach, ReachOf(*operand, from));
  }
  return reach;
}

// The view's prefixes are not known here, and what they stand for does not matter.
Scope BindingEveryPrefix(std::string_view query) {
  Scope scope{.unknown_variables_are_strings = true};
  std::string name;
  for (size_t at = 0; at < query.size();) {
    const char32_t c = DecodeUtf8(query, at);
    if (c == ':' && !name.empty() && name != "xml") scope.prefixes.emplace(name, "urn:any");
    if (name.empty() ? IsNameStart(c) : IsNameCharacter(c)) {
      AppendUtf8(c, name);
    } else {
      name.clear();
    }
  }
  return scope;
}

bool MaySelectDocument(const std::string& query) {
  try {
    const ExprPtr syntax = ParseExpression(query, BindingEveryPrefix(query),
                                           {query.size(), QueryLimits::kGreatestDepth});
    return ReachOf(*syntax, Reach::kBelowDocument) == Reach::kDocument;
  } catch (const QueryError&) {
    return true;  // The server understood it.
  }
}

}  // namespace

std::vector<size_t> MayStartWithDocument(const std::vector<std::string>& queries,
                                         const DecodedBatch& answers) {
  // The document holds every element, so none is longer.
  size_t longest = 0;
  for (const DecodedAnswer& answer : answers) {
    for (const AnswerItem& item : answer.items) {
      if (item.kind == NodeKind::kElement) longest = std::max(longest, item.content.size());
    }
  }
  std::vector<size_t> doubtful;
  for (size_t index = 0; index < answers.size(); ++index) {
    const std::vector<AnswerItem>& items = answers[index].items;
    if (items.empty() || items[0].kind != NodeKind::kElement) continue;
    if (items[0].content.size() == longest && MaySelectDocument(queries[index]))
      doubtful.push_back(index);
  }
  return doubtful;
}

std::string SelectsDocument(const std::string& query) {
  return "boolean((" + query + ")[not(..)])";
}

}  // namespace viewgate
