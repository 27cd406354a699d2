#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "rewrite/base/ids.h"
#include "rewrite/syntax/ast.h"

namespace viewgate {

enum class Term : uint32_t { kNothing = 0, kSelf = 1 };

// Regular expressions over steps and filters, simplified as they are built. Equal terms have one
// id. Any call throws NoSourceQuery once a term is too long for a query, or the work is too much.
class PathTerms {
 public:
  PathTerms();

  Term Of(const ExprPtr& path);
  Term Where(const ExprPtr& filter);  // It must not count positions.
  Term Sequence(std::span<const Term> terms);
  Term Then(Term first, Term second) { return Sequence(std::array{first, second}); }
  Term Either(Term left, Term right);
  Term Repeat(Term body);

  ExprPtr AsPath(Term term) const;
  ExprPtr AsFilter(Term term) const;  // Holds where the term selects something.

  size_t LengthOf(Term term) const { return nodes_[Index(term)].length; }
  void Spend(size_t work);

 private:
  enum class Kind { kStep, kFilter, kSequence, kUnion, kClosure };
  using Terms = std::vector<Term>;

  struct Node {
    Kind kind;
    Terms parts;
    ExprPtr expr;
    size_t length;  // About that of its text.
    size_t depth;
  };

  const Node& operator[](Term term) const { return nodes_[Index(term)]; }
  Terms PartsAs(Kind kind, Term term) const;
  Term Leaf(Kind kind, const ExprPtr& expr);
  Term Compound(Kind kind, Terms parts);
  Term Add(Node node);
  void AddAlternative(Terms& alternatives, Term added);
  std::optional<Term> Merged(Term left, Term right);
  std::optional<Term> OnceOrMoreAsClosure(const Terms& parts);
  ExprPtr SequenceAsPath(std::span<const Term> parts) const;

  std::vector<Node> nodes_;
  std::map<std::pair<Kind, std::string>, Term> leaves_;
  std::map<std::pair<Kind, Terms>, Term> compounds_;
  size_t work_ = 0;
};

[[noreturn]] void RefuseAsTooLarge();

}  // namespace viewgate
