// Aligns four frames with the three states of one phone.
#include <pyasr/hmm.h>

#include <cstdio>

int main() {
  const std::vector<pyasr::Transitions> transitions(3, {0.5F, 0.5F, 0});  // stay, next and skip
  const pyasr::Frames log_likelihoods{4, 3, {0, -9, -9, -1, 0, -9, -9, 0, -1, -9, -9, 0}};

  const pyasr::BestPath best = pyasr::viterbi(log_likelihoods, transitions);
  const pyasr::StatePosteriors all = pyasr::forward_backward(log_likelihoods, transitions);
  for (int64_t t = 0; t < log_likelihoods.rows; ++t) {
    std::printf("state %d, posterior %.2f\n", best.states[t], all.posteriors[t][best.states[t]]);
  }
}
// It prints:
// state 0, posterior 1.00
// state 1, posterior 0.79
// state 1, posterior 0.79
// state 2, posterior 1.00
