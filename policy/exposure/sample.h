#pragma once

#include <cstddef>
#include <string>

#include "hype/store/column.h"
#include "policy/exposure/reach_automaton.h"

namespace viewgate {

// The value of every parameter, for a sample.
inline constexpr const char* kSampleParameter = "1";

// A small source in which a walk can be made. It tries to pass the walk's filters too, by giving
// each the simplest nodes and values that it asks for, but promises nothing about them.
struct Sample {
  std::string xml;
  std::string path;  // The label path of `end`.
  SourceNode end;    // Where the walk ends.
};

// Ways to vary a sample.
struct Recipe {
  size_t branch = 0;            // Which operand of each `or` to pass.
  const Walk* rival = nullptr;  // Another view's walk to the same node, whose filters should fail.
};

Sample SampleFor(const Walk& walk, const Recipe& recipe);

}  // namespace viewgate
