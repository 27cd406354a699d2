#pragma once

#include <bitset>
#include <functional>
#include <string_view>

namespace viewgate {

// A set of local names, which may seem to hold a few more than it does.
using NameBits = std::bitset<128>;

inline NameBits BitOfName(std::string_view local) {
  NameBits bits;
  return bits.set(std::hash<std::string_view>()(local) % bits.size());
}

}  // namespace viewgate
