// One Viterbi step through a whole HMM, as a few vector operations with no branch.
#pragma once

#include "pyasr/hmm/hmms.h"

namespace pyasr {

// A lane a state, and a last one for the way out.
inline constexpr int kExit = kStates;
using StateScores = float __attribute__((vector_size(16)));
using StateTraces = int32_t __attribute__((vector_size(16)));
static_assert(kStates == 3);

inline float highest(StateScores scores) { return std::max(std::max(scores[0], scores[1]), scores[2]); }

struct StatePaths {
  StateScores scores;
  StateTraces traces;

  void keep_better(const StatePaths& other) {
    const StateTraces better = other.scores > scores;
    scores = better ? other.scores : scores;
    traces = better ? other.traces : traces;
  }
};

// All that a step reads of an HMM, in one cache line.
class alignas(64) HmmSteps {
 public:
  HmmSteps(const Hmms& hmms, const Hmm& distributions) : distributions_(distributions) {
    for (int from = 0; from < kStates; ++from) {
      for (int to = 0; to <= kExit; ++to) {
        const int move = to - from;
        moves_[from][to] = move >= 0 && move < kMoves ? hmms.transition(distributions[from], move) : kLogZero;
      }
    }
  }

  int32_t distribution(int state) const { return distributions_[state]; }

  // The best path into each lane after one transition.
  StatePaths move(const StatePaths& paths) const {
    StatePaths best = move_from(paths, 0);
    best.keep_better(move_from(paths, 1));
    best.keep_better(move_from(paths, 2));
    return best;
  }

 private:
  StatePaths move_from(const StatePaths& paths, int state) const {
    return {moves_[state] + paths.scores[state], StateTraces{} + paths.traces[state]};
  }

  StateScores moves_[kStates] = {};
  Hmm distributions_;
};

}  // namespace pyasr
