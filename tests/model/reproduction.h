#pragma once

#include <string>

#include "tests/model/reference.h"

namespace viewgate::model {

// All that is needed to run a case again.
std::string Describe(const Setting& setting, const Question& question);

// Cuts a case down, for a few seconds at most, while the product and the model still disagree on
// it. Describes what is left, with the written-out view and the disagreement.
std::string SmallestReproduction(Setting setting, Question question);

}  // namespace viewgate::model
