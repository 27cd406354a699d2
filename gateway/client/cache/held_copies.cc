#include "gateway/client/cache/held_copies.h"

#include <fmt/core.h>

#include <sstream>
#include <utility>

#include "gateway/client/fragment_scanner.h"
#include "gateway/client/local_engine.h"
#include "hype/answer/output.h"

namespace viewgate {
namespace {

// Each copy has a numbered place, and in that a holder, which keeps texts and attributes apart.
std::string AsDocument(const std::vector<const AnswerItem*>& items) {
  StringSink sink;
  Output output(sink);
  output.Add("<copies>");
  for (size_t place = 0; place < items.size(); ++place) {
    const AnswerItem& item = *items[place];
    output.Add("<p n=\"", std::to_string(place), "\"><h");
    if (item.kind == NodeKind::kAttribute) {
      output.Add(' ', item.name, "=\"");
      output.AddEscaped(item.content, Escape::kXmlAttribute);
      output.Add('"');
    }
    output.Add('>');
    if (item.kind == NodeKind::kElement) output.Add(item.content);
    if (item.kind == NodeKind::kText) output.AddEscaped(item.content, Escape::kXmlText);
    output.Add("</h></p>");
  }
  output.Add("</copies>");
  output.Flush();
  return std::move(sink.text());
}

// Where an attribute's prefix clashes with its element's, XML adds underscores to it. The attribute
// node keeps its own name, which the copy then does not tell.
bool MayRenameAttribute(std::string_view xml) {
  using enum FragmentScanner::Token;
  if (xml.find("_:") == std::string_view::npos) return false;
  FragmentScanner scanner(xml);
  for (auto token = scanner.Next(); token != kDone; token = scanner.Next()) {
    if (token != kStartTag && token != kEmptyTag) continue;
    for (const WrittenAttribute& attribute : scanner.attributes()) {
      if (attribute.name.find("_:") != std::string_view::npos) return true;
    }
  }
  return false;
}

bool CanBeHeld(const AnswerItem& item) {
  if (item.kind == NodeKind::kElement) return !MayRenameAttribute(item.content);
  if (item.kind != NodeKind::kAttribute) return item.kind == NodeKind::kText;
  return item.name.starts_with("xml:") || item.name.find(':') == std::string::npos;
}

}  // namespace

std::optional<HeldCopies> HeldCopies::Of(const std::vector<AnswerItem>& items) {
  std::vector<const AnswerItem*> held;
  for (const AnswerItem& item : items) {
    if (!CanBeHeld(item)) return std::nullopt;
    held.push_back(&item);
  }
  return HeldCopies(std::move(held));
}

HeldCopies::HeldCopies(std::vector<const AnswerItem*> items)
    : items_(std::move(items)), document_(LocalDocument(AsDocument(items_))) {}

ExprPtr HeldCopies::Nodes() { return ParseExpression("*/*/(@* | node())", {}); }

size_t HeldCopies::Count(const InnerQuery& inner) const {
  return Ask("*/*/node()/(" + inner.path + ")", inner).count().value();
}

HeldCopies HeldCopies::Outermost(const InnerQuery& inner, size_t count) const {
  // A query gives nodes or one value, so the counts of all copies are read one bit at a time.
  std::vector<size_t> within(items_.size());
  for (size_t bit = 1; bit <= count; bit *= 2) {
    StringSink sink;
    Ask(fmt::format("*[floor(count(*/node()/({})) div {}) mod 2 = 1]/@n", inner.path, bit), inner)
        .Write(AnswerFormat::kText, {}, sink);
    std::istringstream places(sink.text());
    for (size_t place = 0; places >> place; count -= bit) within.at(place) += bit;
  }
  // In document order, the nodes within a node come straight after it.
  std::vector<const AnswerItem*> outermost;
  for (size_t place = 0; place < items_.size(); place += 1 + within[place]) {
    outermost.push_back(items_[place]);
  }
  return HeldCopies(std::move(outermost));
}

Answer HeldCopies::Ask(const std::string& query, const InnerQuery& inner) const {
  return document_.Evaluate(Query::Compile(document_.view(), query, inner.options),
                            inner.variables);
}

}  // namespace viewgate
