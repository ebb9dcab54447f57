// Viterbi and forward-backward over a shard of utterances, widening the beam for those that it loses.
#pragma once

#include "pyasr/hmm/forward_backward.h"

namespace pyasr {

struct Utterances {
  Matrix<const float> features;
  Span<const int64_t> frame_starts;  // one more than there are utterances, as is word_starts
  Span<const int32_t> words;
  Span<const int64_t> word_starts;
  Span<const int32_t> languages;
};

struct AlignOptions {
  float beam = 100.0F;  // of the first try, in log-likelihood units
  Graph::Options graph;
};

// A score is kLogZero where the utterance is too short for its transcript, or no beam found a path.
struct Alignment {
  std::vector<Token> tokens;
  std::vector<int64_t> token_starts;
  std::vector<double> scores;
};

struct SoftAlignment {
  Occupancy occupancy;
  std::vector<double> scores;
};

Alignment align(const Hmms& hmms, const Pronunciations& pronunciations, Scorer& scorer, const Utterances& utterances,
                const AlignOptions& options);

SoftAlignment align_softly(const Hmms& hmms, const Pronunciations& pronunciations, Scorer& scorer,
                           const Utterances& utterances, const AlignOptions& options, const Softening& softening);

}  // namespace pyasr
