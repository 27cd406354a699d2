#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "rewrite/base/diagnostic.h"

namespace viewgate {

// A fault in a query. It speaks only of the query and of what came with it, so a caller may see it.
class QueryError : public std::runtime_error {
 public:
  enum class Kind {
    kSyntax,
    kUnknownPrefix,
    kUnknownVariable,
    kUnknownFunction,
    kType,
    kBadPattern,
    kBadBinding,  // Of a variable or a prefix. It has no span.
    kTooLong,
    kTooDeep
  };

  QueryError(Kind kind, Span span, const std::string& message, std::string hint = "")
      : std::runtime_error(message), kind_(kind), span_(span), hint_(std::move(hint)) {}

  Kind kind() const { return kind_; }
  Span span() const { return span_; }  // In bytes of the query's text.
  const std::string& hint() const { return hint_; }

 private:
  Kind kind_;
  Span span_;
  std::string hint_;
};

}  // namespace viewgate
