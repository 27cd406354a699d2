#pragma once

// Short descriptions of an automaton's parts, for policy authors.

#include <string>

#include "rewrite/automaton/mfa.h"

namespace viewgate {

struct ViewGraph;

std::string NameOf(const Mfa& mfa, StateId state);
std::string NameOf(const ViewGraph& view, TypeId type);

// What the state does, without its targets.
std::string Describe(const State& state, const ViewGraph& view);

}  // namespace viewgate
