#include "gateway/client/write_answer.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "gateway/client/fragment_scanner.h"
#include "hype/answer/output.h"

namespace viewgate {
namespace {

bool IsMarkup(const AnswerItem& item) { return item.kind <= NodeKind::kElement; }

// The prefix that an attribute's wrapper declares, or nothing.
std::string_view PrefixToDeclare(const AnswerItem& item) {
  const size_t colon = item.name.find(':');
  if (item.kind != NodeKind::kAttribute || colon == std::string::npos) return "";
  const std::string_view prefix = std::string_view(item.name).substr(0, colon);
  return prefix == "xml" || prefix == "vg" ? "" : prefix;
}

void AddQuoted(std::string_view text, Escape escape, Output& output) {
  output.Add('"');
  output.AddEscaped(text, escape);
  output.Add('"');
}

void WriteWrapped(const AnswerItem& item, Output& output) {
  const std::string_view kind = kItemKinds[static_cast<size_t>(item.kind)];
  output.Add("<vg:", kind);
  if (const std::string_view prefix = PrefixToDeclare(item); !prefix.empty() && !item.uri.empty()) {
    output.Add(" xmlns:", prefix, '=');
    AddQuoted(item.uri, Escape::kXmlAttribute, output);
  }
  if (item.kind == NodeKind::kAttribute) {
    output.Add(" name=");
    AddQuoted(item.name, Escape::kXmlAttribute, output);
  }
  output.Add('>');
  output.AddEscaped(item.content, Escape::kXmlText);
  output.Add("</vg:", kind, '>');
}

std::span<const AnswerItem> ItemsOn(Page page, const DecodedAnswer& answer) {
  const auto rest = std::span(answer.items).subspan(std::min(page.offset, answer.items.size()));
  return rest.first(std::min(page.limit, rest.size()));
}

void WriteXml(const DecodedAnswer& answer, Page page, Output& output) {
  output.Add(R"(<vg:answer xmlns:vg="urn:viewgate:1" count=")", std::to_string(answer.items.size()),
             "\">");
  for (const AnswerItem& item : ItemsOn(page, answer)) {
    if (IsMarkup(item)) {
      output.Add(item.content);
    } else {
      WriteWrapped(item, output);
    }
  }
  output.Add("</vg:answer>\n");
}

// It leaves the line open.
void WriteJson(const DecodedAnswer& answer, Page page, Output& output) {
  output.Add(R"({"count":)", std::to_string(answer.items.size()), R"(,"items":[)");
  const std::span<const AnswerItem> items = ItemsOn(page, answer);
  for (const AnswerItem& item : items) {
    if (&item != items.data()) output.Add(',');
    output.Add(R"({"kind":")", kItemKinds[static_cast<size_t>(item.kind)], '"');
    if (item.kind != NodeKind::kText) {
      output.Add(R"(,"name":)");
      AddQuoted(item.name, Escape::kJsonString, output);
    }
    output.Add(IsMarkup(item) ? R"(,"xml":)" : R"(,"value":)");
    AddQuoted(item.content, Escape::kJsonString, output);
    output.Add('}');
  }
  for (const std::string& warning : answer.warnings) {
    output.Add(&warning == answer.warnings.data() ? R"(],"warnings":[)" : ",");
    AddQuoted(warning, Escape::kJsonString, output);
  }
  output.Add("]}");
}

void WriteText(const DecodedAnswer& answer, Page page, Output& output) {
  for (const AnswerItem& item : ItemsOn(page, answer)) {
    output.Add(IsMarkup(item) ? StringValueOf(item.content) : item.content, '\n');
  }
}

}  // namespace

void WriteAnswer(const DecodedAnswer& answer, AnswerFormat format, ByteSink& sink, Page page) {
  Output output(sink);
  switch (format) {
    case AnswerFormat::kXml:
      WriteXml(answer, page, output);
      break;
    case AnswerFormat::kJson:
      WriteJson(answer, page, output);
      output.Add('\n');
      break;
    case AnswerFormat::kText:
      WriteText(answer, page, output);
      break;
    case AnswerFormat::kObjects:
    case AnswerFormat::kCsv:
      throw std::logic_error("only the gateway can write this format");
  }
  output.Flush();
}

void WriteBatch(const DecodedBatch& batch, AnswerFormat format, ByteSink& sink) {
  if (format != AnswerFormat::kJson) {
    for (const DecodedAnswer& answer : batch) WriteAnswer(answer, format, sink);
    return;
  }
  Output output(sink);
  output.Add(R"({"answers":[)");
  for (const DecodedAnswer& answer : batch) {
    if (&answer != batch.data()) output.Add(',');
    WriteJson(answer, {}, output);
  }
  output.Add("]}\n");
  output.Flush();
}

bool LacksAttributeUris(std::span<const DecodedAnswer> batch) {
  return std::any_of(batch.begin(), batch.end(), [](const DecodedAnswer& answer) {
    return std::any_of(answer.items.begin(), answer.items.end(), [](const AnswerItem& item) {
      return item.uri.empty() && !PrefixToDeclare(item).empty();
    });
  });
}

}  // namespace viewgate
