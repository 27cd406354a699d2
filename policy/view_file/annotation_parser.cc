#include "policy/view_file/annotation_parser.h"

#include <fmt/core.h>

#include <optional>
#include <string_view>
#include <vector>

#include "policy/view_file/annotation_checks.h"
#include "policy/view_file/view_scope.h"
#include "rewrite/base/spelling.h"

namespace viewgate {
namespace {

// The parser speaks to callers, who bind names; an author declares them.
ExpressionFault Explain(const QueryError& error, std::string_view text, const Scope& scope) {
  const Span span = error.span();
  const std::string_view word = text.substr(span.begin, span.end - span.begin);
  if (error.kind() == QueryError::Kind::kUnknownPrefix) {
    const std::string prefix(word.substr(0, word.find(':')));
    return {span, fmt::format("the prefix '{}' is not declared", prefix),
            PrefixHint(prefix, scope)};
  }
  if (error.kind() == QueryError::Kind::kUnknownVariable && word.starts_with('$')) {
    const std::string_view name = word.substr(1);
    std::vector<std::string> names;
    names.reserve(scope.parameters.size());
    for (const Parameter& parameter : scope.parameters) names.push_back(parameter.name);
    return {span, fmt::format("the parameter '{}' is not declared", name),
            SuggestOr(name, names, fmt::format("add <?view param {} ?>", name))};
  }
  return {span, error.what(), error.hint()};
}

}  // namespace

AnnotationParser::AnnotationParser(const Dtd& dtd, const Scope& scope, Faults& faults)
    : scope_(scope), faults_(faults), references_{"&amp;", "&lt;", "&gt;", "&apos;", "&quot;"} {
  for (const DtdEntity& entity : dtd.entities) {
    references_.insert((entity.is_parameter ? "%" : "&") + entity.name + ";");
  }
}

ExprPtr AnnotationParser::Parse(const Annotation& annotation) const {
  return Parse(annotation.expression,
               annotation.kind == Annotation::Kind::kChild ? CheckChildPath : nullptr);
}

ExprPtr AnnotationParser::ParseNever(const Phrase& path) const {
  return Parse(path, CheckNeverPath);
}

ExprPtr AnnotationParser::Parse(const Phrase& text, PathCheck check_path) const {
  const bool is_path = check_path != nullptr;
  ExprPtr expression;
  std::optional<ExpressionFault> fault;
  try {
    expression = ParseExpression(text.text, scope_);
    if (is_path) fault = check_path(*expression);
    if (!fault) fault = CheckPatterns(*expression);
  } catch (const QueryError& error) {
    fault = Explain(error, text.text, scope_);
  }
  // A filter such as [name != 'R&amp;D'] would pass the very thing that it is meant to stop.
  if (is_path || !expression) {
    if (std::optional<ExpressionFault> reference = FindReference(text.text)) fault = reference;
  }
  if (!fault) return expression;
  faults_.Add(text.PlaceOf(fault->span), fault->message, fault->hint);
  return nullptr;
}

std::optional<ExpressionFault> AnnotationParser::FindReference(std::string_view text) const {
  for (size_t at = 0; (at = text.find_first_of("%&", at)) != std::string_view::npos; ++at) {
    const size_t end = text.find_first_of(";%& '\"", at + 1);
    if (end == std::string_view::npos || text[end] != ';') continue;
    const std::string_view reference = text.substr(at, end + 1 - at);
    if (!references_.contains(reference) && !reference.starts_with("&#")) continue;
    return ExpressionFault{
        {at, end + 1},
        fmt::format("'{}' is not expanded inside an instruction", reference),
        fmt::format("write the text that it stands for; for these very characters, write "
                    "concat('{}', '{}')",
                    reference.front(), reference.substr(1))};
  }
  return std::nullopt;
}

}  // namespace viewgate
