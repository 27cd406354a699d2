#pragma once

// What one view may show that another does not, for every possible source. A parameter is taken to
// have one value in both.

#include <string>
#include <vector>

#include "policy/exposure/example.h"

namespace viewgate {

// Source nodes that one view may show, and the other not, or not as plainly.
struct Excess {
  enum class Cause {
    kPath,     // The other has no way to them, whatever the data.
    kValue,    // The other shows them only through an attribute's expression or a mask.
    kFilter,   // The other has a filter on the way that is not shown to pass.
    kRead,     // They decide an attribute or a mask, through a filter or a position inside it.
    kPresence  // The other has the same value, but cannot tell an empty one from none.
  };

  Cause cause;
  // It stands for every path that the last rule of its chain shows for this cause.
  Example example;
  std::vector<Citation> other_chain;  // The other view's way to the example's node, if it has one.
  // The targets of the rules that show more below that node for the same cause, nearest first.
  std::vector<std::string> below{};
};

// The topmost ones. If there is none, `view` never shows more than `other`. `source` may be null,
// and only lends its root's name to the examples. Throws InputError if it is too hard.
std::vector<Excess> FindExcess(const ViewFile& view, const ViewFile& other, const Store* source);

}  // namespace viewgate
