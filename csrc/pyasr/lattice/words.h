// A lattice of whole words, from a confusion network of letters and the odds of each space.
#pragma once

#include <functional>
#include <string>

#include "pyasr/lattice/consensus.h"

namespace pyasr {

struct PricedWord {
  int32_t word;  // or Lattice::kNoWord
  double cost;
};

struct WordLattice {
  Lattice lattice;              // the first arc into each node is that of the best path to it
  std::vector<int32_t> places;  // by node: how many of the letters that lead their bins come before it
};

// `letters` names the symbols. `space_odds` are log odds, between each two letters that lead their bins.
// `word_of` is asked once about each string of letters.
WordLattice word_lattice(const ConfusionNetwork& confusion, const std::vector<std::string>& letters,
                         const std::vector<double>& space_odds,
                         const std::function<PricedWord(const std::string&)>& word_of);

}  // namespace pyasr
