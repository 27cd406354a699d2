#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace viewgate {

inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";

// Prefix to URI.
using NamespaceBindings = std::map<std::string, std::string, std::less<>>;

// An element's or attribute's name. Queries match `uri` and `local`; `prefix` is for writing.
struct QualifiedName {
  std::string prefix{};
  std::string local{};
  std::string uri{};

  std::string Written() const { return prefix.empty() ? local : prefix + ":" + local; }
};

}  // namespace viewgate
