#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hype/store/store.h"
#include "policy/exposure/sample.h"

namespace viewgate {

// How a view comes to show a node.
struct Example {
  std::string path;                     // The node's label path.
  std::vector<Citation> chain;          // From the root's rule to the one that shows the node.
  std::string source;                   // A small document with such a node.
  std::vector<std::string> parameters;  // Each as NAME=VALUE.

  // The view was run on `source`, and it does what the example claims. If not, no simple document
  // was found on which it does.
  bool confirmed = false;
  bool has_filters = false;  // On the way to the node.

  // The step that could not be followed, and so was taken to reach every node. Or empty.
  std::string lost_at{};
};

// An example, with what it takes to try views on it.
class Trial {
 public:
  Trial(const Rules& rules, const Walk& walk, const Recipe& recipe = {});

  // Not yet confirmed.
  const Example& example() const { return example_; }

  // What a view does show of the example's node: kPlain, kMasked or nothing. kFilter stands for
  // "unknown": the view refuses the example's parameters, or the document is too deep to load.
  std::optional<Sight> SightIn(const Rules& rules) const;

  // Whether an attribute or a mask comes out differently in two views.
  bool ValuesDiffer(const Rules& rules, RuleId id, const Rules& other, RuleId other_id) const;

  // How a view would show the node if its filters passed; empty if it would not.
  Walk WalkIn(const ReachAutomaton& automaton) const;

 private:
  Example example_;
  std::shared_ptr<const Store> store_;  // Null if the document cannot be loaded.
  SourceNode node_;
};

bool HasFilters(const Walk& walk);

std::vector<Citation> ChainOf(const Rules& rules, const Walk& walk);

// Lines for a person: one for each link of the chain, then one for the document.
std::vector<std::string> Describe(const Example& example);

}  // namespace viewgate
