#include "rewrite/analysis/containment.h"

#include "rewrite/syntax/printer.h"

namespace viewgate {

Containment Contains(const ExprPtr& outer, const ExprPtr& inner, const ContainmentOptions&) {
  return {Fingerprint(*outer) == Fingerprint(*inner) ? Verdict::kYes : Verdict::kUnknown};
}

}  // namespace viewgate
