#pragma once

#include <string>

#include "tests/model/random_expression.h"
#include "tests/model/reference.h"

namespace viewgate::model {

// A sound view that fits `source`, with its parameters bound. Its annotations' filters, attributes
// and masks are in the language of `tier`.
Setting RandomView(Random& random, Tier tier, std::string source);

// A query that fits the reference's view, with variables, prefixes and a page.
Question RandomQuestion(Random& random, Tier tier, const Reference& reference);

}  // namespace viewgate::model
