// Log-likelihoods under Gaussians, worked out only for the distributions that a search asks about.
#pragma once

#include "pyasr/gmm/mixtures.h"
#include "pyasr/hmm/scorer.h"

namespace pyasr {

class GaussianScorer : public Scorer {
 public:
  // Scores rows of features. `mixtures` must outlive the scorer.
  explicit GaussianScorer(const Mixtures& mixtures) : GaussianScorer(mixtures, mixtures.dim()) {}

 protected:
  // Columns after the features are passed over.
  GaussianScorer(const Mixtures& mixtures, int64_t columns);

  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;

 private:
  const float* gaussian_scores(const Mixtures::Distribution& distribution);

  const Mixtures& mixtures_;
  simd::Buffer tile_, scratch_;

  // The Gaussians of shared codebooks are cached too, so that each is scored once a block.
  std::vector<int64_t> shared_slots_;
  simd::Buffer shared_scores_;
};

// A weighted sum of the Gaussians' score and another, which is ready for each class of distributions.
// A frame is the features, then those scores.
class SumScorer final : public GaussianScorer {
 public:
  // `classes` has one for each distribution, and must outlive the scorer.
  SumScorer(const Mixtures& mixtures, float weight, Span<const int32_t> classes, int64_t columns);

 private:
  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;

  float weight_;
  Span<const int32_t> classes_;
  int64_t first_column_;
  std::vector<float> by_class_;  // [class][frame of the block]
};

}  // namespace pyasr
