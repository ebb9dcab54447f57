// Scores two frames under two mixtures of Gaussians.
#include <pyasr/mixtures.h>

#include <cstdio>

int main() {
  const pyasr::Mixture narrow = {{1, {0, 0}, {1, 1}}};  // weight, mean and variance
  const pyasr::Mixture wide = {{0.5F, {-2, 0}, {1, 1}}, {0.5F, {2, 0}, {1, 1}}};
  const pyasr::Frames features{2, 2, {0, 0, 2, 0}};  // rows, columns and values

  const pyasr::Frames scores = pyasr::log_likelihoods({narrow, wide}, features);
  for (int64_t t = 0; t < scores.rows; ++t) std::printf("narrow %.2f, wide %.2f\n", scores[t][0], scores[t][1]);
}
// It prints:
// narrow -1.84, wide -3.84
// narrow -3.84, wide -2.53
