// The best path through a transcript's graph.
#pragma once

#include "pyasr/hmm/graph.h"
#include "pyasr/hmm/scorer.h"

namespace pyasr {

struct Pruning {
  float beam;     // in log-likelihood units
  bool must_end;  // drop states that cannot reach the end in time, so that a path is always found
};

// One phone as it was said.
struct Token {
  int32_t phone, position, word, variant;  // as in Graph::Node
  std::array<int32_t, kStates> frames;     // spent in each state
};

// Appends the path's tokens and returns its score, or returns kLogZero where the beam lost every path.
double viterbi(const Graph& graph, Scorer& scorer, const Pruning& pruning, std::vector<Token>& tokens);

}  // namespace pyasr
