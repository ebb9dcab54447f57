// Public. Viterbi and forward-backward through a row of phones, with no pruning.
//
// `log_likelihoods` has a column for each state, and a phone has three, in the order said. A path begins in the first
// state, and ends by moving past the last.
#pragma once

#include "pyasr/model.h"

namespace pyasr {

// The probabilities of one state's moves. A phone's last state cannot skip.
struct Transitions {
  float stay = 0.5F;
  float next = 0.5F;
  float skip = 0;
};

struct BestPath {
  std::vector<int32_t> states;  // one for each frame
  double log_likelihood = 0;
};

struct StatePosteriors {
  Frames posteriors;          // a column for each state
  double log_likelihood = 0;  // of all paths together
};

BestPath viterbi(const Frames& log_likelihoods, const std::vector<Transitions>& transitions);

StatePosteriors forward_backward(const Frames& log_likelihoods, const std::vector<Transitions>& transitions);

}  // namespace pyasr
