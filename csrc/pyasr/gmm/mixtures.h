// Mixtures of diagonal Gaussians, laid out for the vector kernels.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/simd/buffer.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

// A codebook is a range of Gaussians; a distribution is a set of weights over one codebook, which others may share.
// Immutable, so threads may share it. It keeps no reference to its arguments.
class Mixtures {
 public:
  // `codebook_starts` cuts the Gaussians into codebooks, `codebooks` names one for each distribution, and `weights`
  // holds the distributions' weights one after another. A weight may be zero, but not all of a distribution's.
  Mixtures(Matrix<const float> means, Matrix<const float> variances, Span<const int32_t> codebook_starts,
           Span<const int32_t> codebooks, Span<const float> weights, const simd::Kernels& kernels = simd::kernels());

  int32_t dim() const { return static_cast<int32_t>(centre_.size()); }
  int32_t distributions() const { return static_cast<int32_t>(distributions_.size()); }
  int32_t codebooks() const { return static_cast<int32_t>(codebook_starts_.size()) - 1; }
  int32_t gaussians() const { return codebook_starts_.back(); }
  int32_t largest_codebook() const { return largest_codebook_; }
  int64_t weight_count() const { return static_cast<int64_t>(log_weights_.size()); }

  struct Distribution {
    int32_t codebook, first_gaussian, size, first_weight;
  };
  const Distribution& operator[](int32_t distribution) const { return distributions_[distribution]; }
  // The distributions over a codebook.
  Span<const int32_t> users(int32_t codebook) const {
    return Span<const int32_t>(users_).slice(user_starts_[codebook], user_starts_[codebook + 1]);
  }

  // Fills out[frame][distribution].
  void log_likelihoods(Matrix<const float> features, Matrix<float> out) const;

  // The steps of scoring `lanes` frames at once; simd/kernels.h gives the layouts.
  const simd::Kernels& kernels() const { return *kernels_; }
  // Takes the first `lanes` frames, repeating the last if there are fewer.
  void make_tile(Matrix<const float> frames, int lanes, float* tile) const;
  void make_tile(const float* const* rows, int lanes, float* tile) const {
    kernels_->make_tile(rows, lanes, centre_.data(), dim(), tile);
  }
  void score_gaussians(const Distribution& distribution, const float* tile, int lanes, float* scores) const {
    kernels_->score_gaussians(panels(distribution), distribution.size, tile, dim(), lanes, scores);
  }
  const float* log_weights(const Distribution& distribution) const { return &log_weights_[distribution.first_weight]; }

  // Gives each Gaussian of the distribution a row: 1 / variance, then mean / variance.
  void precisions(const Distribution& distribution, Matrix<float> out) const;

 private:
  void set_distributions(Span<const int32_t> codebooks, Span<const float> weights);
  void list_users();
  void set_gaussians(Matrix<const float> means, Matrix<const float> variances);
  int64_t floats_per_gaussian() const { return 2 * int64_t{dim()} + 1; }
  const float* panels(const Distribution& distribution) const {
    return &panels_[distribution.first_gaussian * floats_per_gaussian()];
  }

  const simd::Kernels* kernels_;
  // Subtracted from frames and means alike: far from zero, expanding (x - mean)² would cancel its digits away.
  std::vector<float> centre_;
  simd::Buffer panels_;
  std::vector<int32_t> codebook_starts_;
  std::vector<Distribution> distributions_;
  std::vector<float> log_weights_;
  std::vector<int32_t> user_starts_, users_;
  int32_t largest_codebook_ = 0;
};

}  // namespace pyasr
