#pragma once

#include <bitset>
#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "rewrite/base/metered.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

// The prefixes that a batch declares once for all its fragments. Each keeps the namespace that it
// is first written with, so they depend only on what is sent.
class SharedPrefixes {
 public:
  // Any further prefixes are declared in the fragments.
  static constexpr size_t kMost = 32;
  using Set = std::bitset<kMost>;

  struct Binding {
    std::string prefix;
    std::string uri;
  };

  // The place of the name's prefix, if it stands for the name's namespace. A new one is added.
  std::optional<size_t> Use(const QualifiedName& name);

  // The default namespace is among them even where it is none.
  std::span<const Binding> bindings() const { return bindings_; }

 private:
  Vector<Binding> bindings_;
};

}  // namespace viewgate
