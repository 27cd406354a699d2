#pragma once

#include <bitset>
#include <cstdint>
#include <functional>
#include <string_view>

namespace viewgate {

// Of a local name. Names with different hashes differ.
enum class NameHash : uint16_t {};

inline NameHash HashOfName(std::string_view local) {
  return static_cast<NameHash>(std::hash<std::string_view>()(local));
}

// A set of local names, which may seem to hold a few more than it does.
using NameBits = std::bitset<128>;

inline NameBits BitOfName(NameHash hash) {
  NameBits bits;
  return bits.set(static_cast<size_t>(hash) % bits.size());
}

}  // namespace viewgate
