#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <vector>

#include "policy/exposure/reach_automaton.h"

namespace viewgate {

enum class Letter : uint32_t { kDocument = 0 };

// Finitely many labels that stand for all: each that the automata can tell from the others.
class Alphabet {
 public:
  // Walks take the first letter that will do, and `favourite` comes first for a root element.
  Alphabet(std::initializer_list<const ReachAutomaton*> automata, const QualifiedName& favourite);

  const Label& operator[](Letter letter) const { return labels_[Index(letter)]; }

  // The letters that a kDown can lead to from `parent`.
  std::vector<Letter> Below(Letter parent, const Move& down);

 private:
  std::vector<Label> labels_;
  Letter favourite_;
  std::map<LabelTest, std::vector<Letter>> passing_;
};

}  // namespace viewgate
