// Log-likelihoods under Gaussians, worked out only for the distributions that a search asks about.
#pragma once

#include "pyasr/gmm/mixtures.h"
#include "pyasr/hmm/scorer.h"

namespace pyasr {

class GaussianScorer final : public Scorer {
 public:
  // Scores rows of features. `mixtures` must outlive the scorer.
  explicit GaussianScorer(const Mixtures& mixtures);

 private:
  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;
  const float* gaussian_scores(const Mixtures::Distribution& distribution);

  const Mixtures& mixtures_;
  simd::Buffer tile_, scratch_;

  // The Gaussians of shared codebooks are cached too, so that each is scored once a block.
  std::vector<int64_t> shared_slots_;
  simd::Buffer shared_scores_;
};

}  // namespace pyasr
