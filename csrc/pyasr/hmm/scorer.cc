#include "pyasr/hmm/scorer.h"

#include <algorithm>
#include <array>

#include "pyasr/simd/dispatch.h"

namespace pyasr {

using simd::kBlock;

namespace {

int64_t columns_of(const std::vector<SumScorer::Term>& terms) {
  int64_t columns = 0;
  for (const SumScorer::Term& term : terms) columns += term.scorer->columns();
  return columns;
}

int32_t distributions_of(const std::vector<SumScorer::Term>& terms) {
  require(!terms.empty(), "a sum needs a term");
  const int32_t distributions = terms[0].scorer->distributions();
  for (const SumScorer::Term& term : terms) {
    require(term.scorer->distributions() == distributions, "the terms of a sum differ in their distributions");
  }
  return distributions;
}

}  // namespace

Scorer::Scorer(int32_t distributions, int64_t columns) : columns_(columns), stride_(simd::odd_lines(distributions)) {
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

ClassScorer::ClassScorer(std::vector<int32_t> classes, int64_t columns)
    : Scorer(static_cast<int32_t>(classes.size()), columns), classes_(std::move(classes)), by_class_(columns * kBlock) {
  require(all_within(Span<const int32_t>(classes_), 0, columns), "each class must have a column");
}

void ClassScorer::start_block(Matrix<const float> frames, Span<const int32_t> /*scored*/) {
  for (int64_t lane = 0; lane < std::min<int64_t>(kBlock, frames.rows); ++lane) {
    for (int64_t each = 0; each < columns(); ++each) by_class_[each * kBlock + lane] = frames[lane][each];
  }
}

void ClassScorer::score_block(int32_t distribution, float* scores) {
  std::copy_n(&by_class_[int64_t{classes_[distribution]} * kBlock], kBlock, scores);
}

SumScorer::SumScorer(std::vector<Term> terms)
    : Scorer(distributions_of(terms), columns_of(terms)), terms_(std::move(terms)) {}

void SumScorer::start_block(Matrix<const float> frames, Span<const int32_t> scored) {
  for (const Term& term : terms_) {
    term.scorer->start_block(frames, scored);
    frames.data += term.scorer->columns();
  }
}

void SumScorer::score_block(int32_t distribution, float* scores) {
  std::fill_n(scores, kBlock, 0.0F);
  alignas(64) std::array<float, kBlock> own{};
  for (const Term& term : terms_) {
    term.scorer->score_block(distribution, own.data());
    for (int lane = 0; lane < kBlock; ++lane) scores[lane] += term.weight * own[lane];
  }
}

}  // namespace pyasr
