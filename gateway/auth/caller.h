#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite/bindings.h"

namespace viewgate {

// A JSON-like value that describes a caller. Numbers and booleans are held as their text.
struct Claim {
  enum class Kind { kNull, kText, kList, kObject };

  Kind kind = Kind::kNull;
  std::string name{};  // Within an object.
  std::string text{};
  std::vector<Claim> members{};

  bool operator==(const Claim&) const = default;
};

// Who is asking, whatever the credential was.
struct Caller {
  std::string name;
  std::vector<std::string> groups{};
  Claim claims{.kind = Claim::Kind::kObject};

  bool operator==(const Caller&) const = default;
};

// The strings of the claim with exactly this name, or else at this dotted path. `sub` is the
// caller's name. Gives nothing if the claim is missing or is neither text nor a list of text.
std::optional<StringList> ClaimValues(const Caller& caller, std::string_view name);

}  // namespace viewgate
