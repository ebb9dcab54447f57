// Frames in, scores of leaves out: all that the aligner and the decoder know of an acoustic model.
#pragma once

#include <memory>

#include "pyasr/base/view.h"
#include "pyasr/simd/buffer.h"
#include "pyasr/simd/kernels.h"

namespace pyasr {

// A distribution that is wanted at one frame is nearly always wanted at the next, so a miss scores it for a whole
// block of frames, in the time that one frame would take. One scorer serves one thread.
class Scorer {
 public:
  virtual ~Scorer() = default;
  Scorer(const Scorer&) = delete;
  Scorer& operator=(const Scorer&) = delete;

  // Starts on an utterance, which must stay in memory. Call seek() before score().
  void reset(Matrix<const float> frames);

  int64_t frames() const { return frames_.rows; }
  int32_t distributions() const { return static_cast<int32_t>(slots_.size()); }

  int64_t columns() const { return columns_; }

  // Frames may come in any order, but only the current block is cached.
  void seek(int64_t frame) {
    require(frame >= 0 && frame < frames_.rows, "the frame is outside the utterance");
    if (frame / simd::kBlock != block_) move_to(frame / simd::kBlock);
    row_ = &cache_[frame % simd::kBlock * stride_];
  }

  // The score of the sought frame. `distribution` must be in range.
  float score(int32_t distribution) {
    int32_t slot = slots_[distribution];
    if (__builtin_expect(slot == kAbsent, 0)) slot = fill_slot(distribution);
    return row_[slot];
  }

 protected:
  static constexpr int32_t kAbsent = -1;

  // `columns` is the width of the frames that it takes.
  Scorer(int32_t distributions, int64_t columns);

 private:
  friend class SumScorer;

  // The block is the first kBlock of `frames`, or all if they are fewer. Their rows may go on past columns().
  // `scored` were asked for in the last block.
  virtual void start_block(Matrix<const float> frames, Span<const int32_t> scored) = 0;
  // Writes a score for each frame of the block, where there is room for kBlock.
  virtual void score_block(int32_t distribution, float* scores) = 0;

  void move_to(int64_t block);
  int32_t fill_slot(int32_t distribution);

  int64_t columns_;
  Matrix<const float> frames_;
  int64_t block_ = kAbsent;

  // Slots are handed out in order of first use, which keeps the live part of the cache small.
  std::vector<int32_t> slots_;
  std::vector<int32_t> scored_;
  // [frame of the block][slot]: what a search reads in one frame fits the processor's first cache.
  int64_t stride_;
  simd::Buffer cache_;
  const float* row_ = nullptr;
};

// Looks up scores that are ready: its frames are [frame][distribution].
class TableScorer final : public Scorer {
 public:
  explicit TableScorer(int32_t distributions) : Scorer(distributions, distributions) {}

 private:
  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;

  Matrix<const float> block_frames_;
};

// Looks up a score for each class of distributions: its frames are [frame][class].
class ClassScorer final : public Scorer {
 public:
  // `classes` has one for each distribution.
  ClassScorer(std::vector<int32_t> classes, int64_t columns);

 private:
  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;

  std::vector<int32_t> classes_;
  std::vector<float> by_class_;  // [class][frame of the block]
};

// The weighted sum of other scorers. A frame is theirs, side by side.
class SumScorer final : public Scorer {
 public:
  struct Term {
    float weight;
    std::unique_ptr<Scorer> scorer;
  };

  explicit SumScorer(std::vector<Term> terms);

 private:
  void start_block(Matrix<const float> frames, Span<const int32_t> scored) override;
  void score_block(int32_t distribution, float* scores) override;

  std::vector<Term> terms_;
};

}  // namespace pyasr
