#pragma once

// Random changes to a source. They aim at what the view hides, but may miss: Twin checks each.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tests/model/random.h"
#include "tests/model/tree.h"

namespace viewgate::model {

// What mutations bring in, and queries then ask for.
inline constexpr const char* kSecretName = "secret";
inline constexpr const char* kSecretValue = "classified";
inline constexpr const char* kSecretNamespace = "urn:secret";

struct Subject {
  Random& random;
  std::vector<Node*> elements;  // The root element first.
  std::vector<Node*> hidden;    // Those with nothing shown at or below them.
  std::vector<Node*> mingled;   // Those of `hidden` that have the label path of a shown element.
};

struct Mutation {
  std::string_view name;
  void (*apply)(Subject&);
};

std::span<const Mutation> SmallMutations();

// These are large enough to change how the source is stored, or which engine reads it.
std::span<const Mutation> BulkMutations();

// Changes to the bytes of what WriteXml wrote.
struct Respelling {
  std::string_view name;
  std::string (*apply)(Random&, const std::string& xml);
};

// In the order in which they can be applied.
std::span<const Respelling> Respellings();

}  // namespace viewgate::model
