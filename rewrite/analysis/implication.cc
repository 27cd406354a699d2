#include "rewrite/analysis/implication.h"

#include <algorithm>
#include <string>

#include "rewrite/analysis/matching/matcher.h"
#include "rewrite/syntax/printer.h"

namespace viewgate {
namespace {

// Enough for an `or` of a few thousand values.
constexpr size_t kSteps = 500'000;

}  // namespace

bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter) {
  size_t steps = kSteps;
  if (Imply(facts, filter, steps)) return true;
  // A filter that is too long or too deep to match still implies itself.
  const std::string wanted = Fingerprint(*filter);
  return std::any_of(facts.begin(), facts.end(),
                     [&wanted](const ExprPtr& fact) { return Fingerprint(*fact) == wanted; });
}

bool Imply(std::span<const ExprPtr> facts, const ExprPtr& filter, size_t& steps) {
  try {
    Effort effort(steps);
    Terms terms(effort);
    Translator translator(terms);
    TermList known;
    for (const ExprPtr& fact : facts) known.push_back(translator.Filter(*fact));
    const TermId goal = translator.Filter(*filter);
    return Matcher(translator).Follows(goal, terms.All(known));
  } catch (const OutOfSteps&) {
    return false;
  }
}

}  // namespace viewgate
