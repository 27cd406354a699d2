#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace viewgate::model {

// Seeded choices. Draw in separate statements, or inside braces: C++ leaves the order of a call's
// arguments and of the operands of `+` open, and a seed must mean the same to every compiler.
class Random {
 public:
  explicit Random(uint64_t seed) : bits_(seed) {}

  size_t Below(size_t bound) { return bits_() % bound; }
  size_t Between(size_t least, size_t most) { return least + Below(most - least + 1); }
  bool Percent(size_t chance) { return Below(100) < chance; }

  std::string OneOf(std::initializer_list<std::string_view> texts) {
    return std::string(texts.begin()[Below(texts.size())]);
  }

  template <typename T>
  const T& Pick(const std::vector<T>& choices) {
    return choices[Below(choices.size())];
  }

 private:
  std::mt19937_64 bits_;
};

// Concatenates parts that are evaluated from left to right.
inline std::string Join(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) text += part;
  return text;
}

}  // namespace viewgate::model
