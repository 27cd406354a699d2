// libFuzzer's entry points. It passes over arguments that begin with two dashes, so --target=NAME
// can choose what is fuzzed.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <span>
#include <string>

#include "tests/fuzz/targets.h"

namespace viewgate::fuzz {
namespace {

struct Target {
  std::string_view name;
  void (*run)(std::string_view input);
};

constexpr auto kTargets = std::to_array<Target>({{"query", FuzzQuery},
                                                 {"view", FuzzView},
                                                 {"jwt", FuzzJwt},
                                                 {"batch", FuzzBatch},
                                                 {"cache", FuzzCache},
                                                 {"catalog", FuzzCatalog},
                                                 {"source", FuzzSource},
                                                 {"http", FuzzHttp},
                                                 {"yaml", FuzzYaml}});

const Target* chosen_target = nullptr;

void ChooseTarget(std::span<char*> arguments) {
  for (const Target& target : kTargets) {
    const std::string option = "--target=" + std::string(target.name);
    if (std::count(arguments.begin(), arguments.end(), option) > 0) chosen_target = &target;
  }
  if (chosen_target != nullptr) return;
  std::cerr << "error: give --target=NAME, where NAME is one of:";
  for (const Target& target : kTargets) std::cerr << ' ' << target.name;
  std::cerr << '\n';
  std::exit(2);
}

}  // namespace

void Require(bool holds, std::string_view promise) {
  if (holds) return;
  std::cerr << "broken: " << promise << '\n';
  std::abort();
}

void RequireSame(std::string_view one, std::string_view other, std::string_view promise) {
  if (one != other) std::cerr << "one:   " << one << "\nother: " << other << '\n';
  Require(one == other, promise);
}

std::string_view TakeUntil(char separator, std::string_view& rest) {
  const std::string_view taken = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

}  // namespace viewgate::fuzz

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  viewgate::fuzz::ChooseTarget({*arguments, static_cast<size_t>(*count)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  viewgate::fuzz::chosen_target->run({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
