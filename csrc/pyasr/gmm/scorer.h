// Log-likelihoods on demand, for the aligner and the decoder.
#pragma once

#include "pyasr/gmm/mixtures.h"

namespace pyasr {

// A distribution that is wanted at one frame is nearly always wanted at the next, so a miss scores it for a whole
// block of frames, in the time that one frame would take. One scorer serves one thread.
class Scorer {
 public:
  // Scores rows of features. `mixtures` must outlive the scorer.
  explicit Scorer(const Mixtures& mixtures);
  // Looks up ready log-likelihoods, [frame][distribution].
  explicit Scorer(int32_t distributions);

  // Starts on an utterance, which must stay in memory. Call seek() before score().
  void reset(Matrix<const float> frames);
  int64_t frames() const { return frames_.rows; }
  int32_t distributions() const { return static_cast<int32_t>(slots_.size()); }

  // Frames may come in any order, but only the current block is cached.
  void seek(int64_t frame) {
    require(frame >= 0 && frame < frames_.rows, "the frame is outside the utterance");
    if (frame / simd::kBlock != block_) start_block(frame / simd::kBlock);
    lane_ = frame % simd::kBlock;
  }

  // The log-likelihood of the sought frame. `distribution` must be in range.
  float score(int32_t distribution) {
    int32_t slot = slots_[distribution];
    if (__builtin_expect(slot == kAbsent, 0)) slot = score_block(distribution);
    return cache_[slot + lane_];
  }

 private:
  static constexpr int32_t kAbsent = -1;

  void start_block(int64_t block);
  int32_t score_block(int32_t distribution);
  const float* gaussian_scores(const Mixtures::Distribution& distribution);

  const Mixtures* mixtures_ = nullptr;
  Matrix<const float> frames_;
  int64_t block_ = kAbsent;
  int64_t lane_ = 0;
  // Slots are handed out in order of first use, which keeps the live part of the cache small.
  std::vector<int32_t> slots_;
  std::vector<int32_t> scored_;
  simd::Buffer cache_, tile_, scratch_;
  // The Gaussians of shared codebooks are cached too, so that each is scored once a block.
  std::vector<int64_t> shared_slots_;
  simd::Buffer shared_scores_;
};

}  // namespace pyasr
