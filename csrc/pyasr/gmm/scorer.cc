#include "pyasr/gmm/scorer.h"

namespace pyasr {

using simd::kBlock;

GaussianScorer::GaussianScorer(const Mixtures& mixtures)
    : Scorer(mixtures.distributions(), mixtures.dim()),
      mixtures_(mixtures),
      tile_(2 * int64_t{mixtures.dim()} * kBlock),
      scratch_(int64_t{mixtures.largest_codebook()} * kBlock),
      shared_slots_(mixtures.codebooks(), kAbsent) {}

void GaussianScorer::start_block(Matrix<const float> frames, Span<const int32_t> scored) {
  if (!shared_scores_.empty()) {
    for (int32_t distribution : scored) shared_slots_[mixtures_[distribution].codebook] = kAbsent;
    shared_scores_.clear();
  }
  mixtures_.make_tile(frames, kBlock, tile_.data());
}

void GaussianScorer::score_block(int32_t distribution, float* scores) {
  const Mixtures::Distribution& mixture = mixtures_[distribution];
  const float* log_weights = mixtures_.log_weights(mixture);
  __builtin_prefetch(log_weights);
  mixtures_.kernels().mix(gaussian_scores(mixture), log_weights, mixture.size, kBlock, scores);
}

const float* GaussianScorer::gaussian_scores(const Mixtures::Distribution& distribution) {
  if (mixtures_.users(distribution.codebook).size == 1) {
    mixtures_.score_gaussians(distribution, tile_.data(), kBlock, scratch_.data());
    return scratch_.data();
  }
  int64_t& slot = shared_slots_[distribution.codebook];
  if (slot == kAbsent) {
    slot = static_cast<int64_t>(shared_scores_.size());
    shared_scores_.resize(slot + int64_t{distribution.size} * kBlock);
    mixtures_.score_gaussians(distribution, tile_.data(), kBlock, &shared_scores_[slot]);
  }
  return &shared_scores_[slot];
}

}  // namespace pyasr
