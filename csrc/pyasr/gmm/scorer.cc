#include "pyasr/gmm/scorer.h"

#include <algorithm>

namespace pyasr {

using simd::kBlock;

GaussianScorer::GaussianScorer(const Mixtures& mixtures, int64_t columns)
    : Scorer(mixtures.distributions(), columns),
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

SumScorer::SumScorer(const Mixtures& mixtures, float weight, Span<const int32_t> classes, int64_t columns)
    : GaussianScorer(mixtures, columns), weight_(weight), classes_(classes), first_column_(mixtures.dim()) {
  require(classes.size == mixtures.distributions() && all_within(classes, 0, columns - first_column_),
          "each distribution must have a class, and each class a column");
  by_class_.resize(std::max<int64_t>(columns - first_column_, 0) * kBlock);
}

void SumScorer::start_block(Matrix<const float> frames, Span<const int32_t> scored) {
  GaussianScorer::start_block(frames, scored);
  for (int64_t lane = 0; lane < std::min<int64_t>(kBlock, frames.rows); ++lane) {
    const float* row = frames[lane] + first_column_;
    for (int64_t each = 0; each < frames.cols - first_column_; ++each) by_class_[each * kBlock + lane] = row[each];
  }
}

void SumScorer::score_block(int32_t distribution, float* scores) {
  GaussianScorer::score_block(distribution, scores);
  const float* others = &by_class_[int64_t{classes_[distribution]} * kBlock];
  for (int64_t lane = 0; lane < kBlock; ++lane) scores[lane] = weight_ * scores[lane] + others[lane];
}

}  // namespace pyasr
