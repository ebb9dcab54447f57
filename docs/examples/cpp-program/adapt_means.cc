// Moves three Gaussians to a speaker whose frames x lie at 2x + 1. The speech reaches only two of them.
#include <pyasr/mllr.h>

#include <cstdio>

int main() {
  const std::vector<pyasr::Mixture> mixtures = {{{1, {0}, {1}}}, {{1, {1}, {1}}}, {{1, {2}, {1}}}};
  const pyasr::Frames features{2, 1, {1, 3}}, posteriors{2, 3, {1, 0, 0, 0, 1, 0}};

  pyasr::MllrStatistics statistics;
  for (int utterance = 0; utterance < 10; ++utterance)
    statistics += pyasr::mllr_statistics(mixtures, features, posteriors);
  pyasr::MllrOptions options;
  options.prior_count = 0;  // or so little speech would hardly move them
  for (const pyasr::Mixture& moved : pyasr::mllr_update(mixtures, statistics, options)) {
    std::printf("%.2f\n", moved[0].mean[0]);
  }
}
// It prints:
// 1.00
// 3.00
// 5.00
