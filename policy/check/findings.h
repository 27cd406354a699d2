#pragma once

#include <map>
#include <string>
#include <vector>

#include "policy/exposure/rules.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

// Gathers a check's warnings, and what it had to leave undone.
struct CheckFindings {
  // Past 1,000 warnings it only counts, since finding a line takes a pass over the file.
  void Warn(const DtdPlace& place, std::string message, std::string hint,
            std::vector<std::string> notes = {});

  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> skipped;
  size_t unlisted = 0;  // Warnings.
};

// Where the parts of a view were written. It borrows the view.
class ViewPlaces {
 public:
  explicit ViewPlaces(const ViewFile& view);

  // An annotation's expression, or else the declared name that stands for the default one.
  DtdPlace Of(const Rule& rule) const;
  DtdPlace Of(const Rule& rule, const Expr& part) const;

  // The name of a child or an attribute where it is declared.
  DtdPlace OfDeclaration(const Rule& rule) const;

 private:
  const ViewFile& view_;
  std::map<std::string, Phrase> expressions_;   // By what they annotate.
  std::map<std::string, DtdPlace> attributes_;  // By "element/@attribute".
};

// "patient/@city", without the expression.
std::string TargetOf(const Rule& rule);

}  // namespace viewgate
