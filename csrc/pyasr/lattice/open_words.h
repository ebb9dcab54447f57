// The words of an open vocabulary: from a confusion network of letters, with the spaces placed anew.
#pragma once

#include "pyasr/lattice/spacing.h"
#include "pyasr/lattice/words.h"

namespace pyasr {

// How the search's lattice becomes that confusion network. Python reads them from `_core.lattice`.
inline constexpr double kLatticeBeam = 10;  // in units of the language model, as are the lattice's costs
inline constexpr double kCostScale = 0.8;   // for the chances of paths
inline constexpr int32_t kConsensusRounds = 3;

// From letters to the word as the user writes it; empty if they are no word.
using SpellingOf = std::function<std::string(const std::string&)>;

struct OpenWords {
  struct Word {
    int32_t word, first_frame, end_frame;
    int32_t first_letter, end_letter;  // among those that lead their bins
  };

  std::vector<Word> best;
  Lattice lattice;
  std::vector<std::string> spellings;  // of the words, all different
  std::vector<double> spaces;          // the log odds of one between each two letters that lead their bins
  std::vector<SpaceRow> space_features;
};

// `letters` names the symbols. `word_edges` is as for space_features().
OpenWords open_words(const ConfusionNetwork& confusion, const std::vector<std::string>& letters,
                     Matrix<const float> word_edges, const WordModel& model, const SpaceRow& weights,
                     const SpellingOf& spelling_of);

}  // namespace pyasr
