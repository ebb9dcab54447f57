#include "pyasr/hmm/scorer.h"

#include <algorithm>
#include <array>

namespace pyasr {

using simd::kBlock;

namespace {

// An odd number of cache lines, so that the rows do not compete for the same places in the cache.
int64_t stride_for(int64_t distributions) { return ((distributions + 15) / 16 | 1) * 16; }

}  // namespace

Scorer::Scorer(int32_t distributions, int64_t columns) : columns_(columns), stride_(stride_for(distributions)) {
  require(distributions >= 0 && distributions <= std::numeric_limits<int32_t>::max() / kBlock,
          "the number of distributions is out of range");
  slots_.assign(distributions, kAbsent);
  scored_.reserve(distributions);
  cache_.resize(stride_ * kBlock);
}

void Scorer::reset(Matrix<const float> frames) {
  require(frames.cols == columns_, "the frames and their scorer differ in dimension");
  frames_ = frames;
  block_ = kAbsent;
}

void Scorer::move_to(int64_t block) {
  block_ = block;
  start_block(frames_.slice(block * kBlock, frames_.rows), scored_);
  for (int32_t distribution : scored_) slots_[distribution] = kAbsent;
  scored_.clear();
}

int32_t Scorer::fill_slot(int32_t distribution) {
  const auto slot = static_cast<int32_t>(scored_.size());
  alignas(64) std::array<float, kBlock> scores{};
  score_block(distribution, scores.data());
  for (int lane = 0; lane < kBlock; ++lane) cache_[lane * stride_ + slot] = scores[lane];
  scored_.push_back(distribution);
  slots_[distribution] = slot;
  return slot;
}

void TableScorer::start_block(Matrix<const float> frames, Span<const int32_t> /*scored*/) {
  block_frames_ = frames.slice(0, std::min<int64_t>(kBlock, frames.rows));
}

void TableScorer::score_block(int32_t distribution, float* scores) {
  for (int64_t lane = 0; lane < block_frames_.rows; ++lane) scores[lane] = block_frames_[lane][distribution];
}

}  // namespace pyasr
