#pragma once

#include <map>
#include <string>

#include "policy/exposure/rules.h"

namespace viewgate {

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

  std::map<std::string, DtdPlace> attributes_;  // By "element/@attribute".
};

}  // namespace viewgate
