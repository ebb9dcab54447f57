#include "pyasr/gmm/scorer.h"

#include <algorithm>

namespace pyasr {

using simd::kBlock;

Scorer::Scorer(int32_t distributions) {
  require(distributions >= 0 && distributions <= std::numeric_limits<int32_t>::max() / kBlock,
          "the number of distributions is out of range");
  slots_.assign(distributions, kAbsent);
  scored_.reserve(distributions);
  cache_.resize(int64_t{distributions} * kBlock);
}

Scorer::Scorer(const Mixtures& mixtures) : Scorer(mixtures.distributions()) {
  mixtures_ = &mixtures;
  tile_.resize(2 * int64_t{mixtures.dim()} * kBlock);
  scratch_.resize(int64_t{mixtures.largest_codebook()} * kBlock);
  shared_slots_.assign(mixtures.codebooks(), kAbsent);
}

void Scorer::reset(Matrix<const float> frames) {
  if (mixtures_ != nullptr) {
    require(frames.cols == mixtures_->dim(), "the features and the Gaussians differ in dimension");
  } else {
    require(frames.cols == distributions(), "the log-likelihoods must have a column for each distribution");
  }
  frames_ = frames;
  block_ = kAbsent;
}

void Scorer::start_block(int64_t block) {
  block_ = block;
  for (int32_t distribution : scored_) slots_[distribution] = kAbsent;
  if (!shared_scores_.empty()) {
    for (int32_t distribution : scored_) shared_slots_[(*mixtures_)[distribution].codebook] = kAbsent;
    shared_scores_.clear();
  }
  scored_.clear();
  if (mixtures_ != nullptr) mixtures_->make_tile(frames_.slice(block * kBlock, frames_.rows), kBlock, tile_.data());
}

int32_t Scorer::score_block(int32_t distribution) {
  const auto slot = static_cast<int32_t>(scored_.size()) * kBlock;
  if (mixtures_ != nullptr) {
    const Mixtures::Distribution& mixture = (*mixtures_)[distribution];
    const float* log_weights = mixtures_->log_weights(mixture);
    __builtin_prefetch(log_weights);
    mixtures_->kernels().mix(gaussian_scores(mixture), log_weights, mixture.size, kBlock, &cache_[slot]);
  } else {
    const int64_t first = block_ * kBlock;
    const int64_t count = std::min<int64_t>(kBlock, frames_.rows - first);
    for (int64_t lane = 0; lane < count; ++lane) cache_[slot + lane] = frames_[first + lane][distribution];
  }
  scored_.push_back(distribution);
  slots_[distribution] = slot;
  return slot;
}

const float* Scorer::gaussian_scores(const Mixtures::Distribution& distribution) {
  if (mixtures_->users(distribution.codebook).size == 1) {
    mixtures_->score_gaussians(distribution, tile_.data(), kBlock, scratch_.data());
    return scratch_.data();
  }
  int64_t& slot = shared_slots_[distribution.codebook];
  if (slot == kAbsent) {
    slot = static_cast<int64_t>(shared_scores_.size());
    shared_scores_.resize(slot + int64_t{distribution.size} * kBlock);
    mixtures_->score_gaussians(distribution, tile_.data(), kBlock, &shared_scores_[slot]);
  }
  return &shared_scores_[slot];
}

}  // namespace pyasr
