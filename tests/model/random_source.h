#pragma once

#include <string>

#include "tests/model/random.h"

namespace viewgate::model {

// The namespaces of random sources.
inline constexpr const char* kFirstNamespace = "urn:one";
inline constexpr const char* kSecondNamespace = "urn:two";

enum class SourceShape {
  kSmall,   // Tens of elements.
  kMedium,  // Some label paths have over 64 elements.
  kWide,    // Some have over 8,192.
  kDeep     // Up to 150 levels.
};

std::string RandomSource(Random& random, SourceShape shape);

// A short text, from few enough that they often meet. It is never empty.
std::string RandomText(Random& random);

}  // namespace viewgate::model
