#include "rewrite/syntax/pattern.h"

#include <re2/re2.h>

#include <string>

#include "rewrite/base/budget.h"
#include "rewrite/base/unicode.h"
#include "rewrite/syntax/query_error.h"

namespace viewgate {
namespace {

// The `x` flag, which RE2 lacks: white space counts only inside a character class.
std::string WithoutSpace(std::string_view expression) {
  std::string compact;
  bool in_class = false;
  bool escaped = false;
  for (const char c : expression) {
    if (IsXmlSpace(c) && !in_class) continue;
    compact += c;
    if (!escaped && (c == '[' || c == ']')) in_class = c == '[';
    escaped = !escaped && c == '\\';
  }
  return compact;
}

}  // namespace

Pattern::Pattern(std::string_view expression, std::string_view flags, Span span) {
  if (flags.find_first_not_of("imsx") != std::string_view::npos) {
    throw QueryError(QueryError::Kind::kBadPattern, span, "matches() has an unknown flag",
                     "the flags are i, m, s and x");
  }
  const auto has = [flags](char flag) { return flags.find(flag) != std::string_view::npos; };
  RE2::Options options;
  options.set_log_errors(false);
  options.set_max_mem(kMostBytes);
  options.set_never_capture(true);
  options.set_case_sensitive(!has('i'));
  options.set_dot_nl(has('s'));
  std::string source = has('m') ? "(?m)" : "";
  source += has('x') ? WithoutSpace(expression) : std::string(expression);
  compiled_ = std::make_unique<RE2>(source, options);
  if (!compiled_->ok()) {
    const std::string& cause = compiled_->error();
    throw QueryError(QueryError::Kind::kBadPattern, span,
                     "bad regular expression: " + cause.substr(0, cause.find(':')),
                     "matches() takes RE2 syntax, which has no back-references or look-around");
  }
  Budget::Spend(1000 + 100 * static_cast<size_t>(compiled_->ProgramSize()));
}

Pattern::Pattern(Pattern&&) noexcept = default;
Pattern& Pattern::operator=(Pattern&&) noexcept = default;
Pattern::~Pattern() = default;

bool Pattern::FoundIn(std::string_view text) const {
  // RE2 cannot be interrupted, and at worst steps through its whole program for each byte.
  Budget::Reserve(1 + text.size() * static_cast<size_t>(compiled_->ProgramSize()) / 8);
  return RE2::PartialMatch(re2::StringPiece(text.data(), text.size()), *compiled_);
}

}  // namespace viewgate
