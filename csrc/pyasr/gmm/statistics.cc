#include "pyasr/gmm/statistics.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

using simd::kBlock;
using simd::kMostLanes;

// Sorting by distribution scatters the accesses over more rows than the cache holds. Inlining is forced because GCC
// drops a call that does nothing but prefetch.
inline __attribute__((always_inline)) void prefetch_row(const float* row, int64_t size) {
  for (int64_t d = 0; d < size; d += kBlock) __builtin_prefetch(row + d);
  __builtin_prefetch(row + size);
}

// A few entries of one distribution.
struct Chunk {
  int64_t size = 0;
  const int32_t* entries = nullptr;
  // Past `size`, the last row repeats with no weight.
  const float* rows[kMostLanes];
  float weights[kMostLanes];
};

// The entries sorted by distribution, so that a mixture meets many frames at once.
class Groups {
 public:
  Groups(Matrix<const float> features, const Posteriors& posteriors, int32_t distributions)
      : features_(features), posteriors_(posteriors) {
    const int64_t size = posteriors.frames.size;
    require(posteriors.distributions.size == size && posteriors.weights.size == size,
            "the arrays of the posteriors differ in length");
    require(size <= std::numeric_limits<int32_t>::max(), "there are too many posteriors");
    require(distributions >= 0, "the number of classes is negative");
    require(all_within(posteriors.frames, 0, features.rows), "a posterior names a frame that does not exist");
    require(all_within(posteriors.distributions, 0, distributions),
            "a posterior names a distribution or class that does not exist");
    starts_.assign(int64_t{distributions} + 1, 0);
    for (int32_t distribution : posteriors.distributions) ++starts_[distribution + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<int32_t> next = starts_;
    entries_.resize(size);
    for (int32_t i = 0; i < size; ++i) entries_[next[posteriors.distributions[i]]++] = i;
  }

  bool empty(int32_t distribution) const { return starts_[distribution] == starts_[distribution + 1]; }

  template <class Visit>
  void for_each_chunk(int32_t distribution, const Visit& visit) const {
    Chunk chunk;
    const int64_t end = starts_[distribution + 1];
    for (int64_t first = starts_[distribution]; first < end; first += chunk.size) {
      chunk.size = std::min<int64_t>(kMostLanes, end - first);
      chunk.entries = &entries_[first];
      for (int64_t i = 0; i < chunk.size; ++i) {
        chunk.rows[i] = features_[posteriors_.frames[chunk.entries[i]]];
        chunk.weights[i] = posteriors_.weights[chunk.entries[i]];
        const int64_t ahead = std::min<int64_t>(first + i + kMostLanes, posteriors_.frames.size - 1);
        prefetch_row(features_[posteriors_.frames[entries_[ahead]]], features_.cols);
      }
      std::fill(chunk.rows + chunk.size, chunk.rows + kMostLanes, chunk.rows[chunk.size - 1]);
      std::fill(chunk.weights + chunk.size, chunk.weights + kMostLanes, 0.0F);
      visit(chunk);
    }
  }

 private:
  Matrix<const float> features_;
  Posteriors posteriors_;
  std::vector<int32_t> starts_, entries_;
};

// The weighted posteriors of a mixture's Gaussians for the entries of a chunk.
class Shares {
 public:
  Shares(const Mixtures& mixtures, Matrix<const float> features)
      : mixtures_(mixtures),
        tile_(2 * int64_t{mixtures.dim()} * kBlock),
        block_(int64_t{mixtures.largest_codebook()} * kBlock),
        shares_(int64_t{mixtures.largest_codebook()} * kMostLanes) {
    require(features.cols == mixtures.dim(), "the features and the Gaussians differ in dimension");
  }

  // Gives [gaussian][kMostLanes], of which the first chunk.size columns are set.
  Matrix<const float> compute(const Mixtures::Distribution& mixture, const Chunk& chunk) {
    for (int64_t first = 0; first < chunk.size; first += kBlock) {
      float totals[kBlock];
      mixtures_.make_tile(chunk.rows + first, kBlock, tile_.data());
      mixtures_.score_gaussians(mixture, tile_.data(), kBlock, block_.data());
      mixtures_.kernels().posteriors(block_.data(), mixtures_.log_weights(mixture), mixture.size, chunk.weights + first,
                                     totals);
      for (int64_t g = 0; g < mixture.size; ++g) {
        std::copy_n(&block_[g * kBlock], kBlock, &shares_[g * kMostLanes + first]);
      }
      double sum = 0;
      for (int lane = 0; lane < kBlock; ++lane) sum += double{chunk.weights[first + lane]} * totals[lane];
      log_likelihood_ += sum;
    }
    return {shares_.data(), mixture.size, kMostLanes};
  }

  double log_likelihood() const { return log_likelihood_; }

 private:
  const Mixtures& mixtures_;
  simd::Buffer tile_, block_, shares_;
  double log_likelihood_ = 0;
};

// Weighted sums of [x, x², 1], a row for each Gaussian. Floats hold one chunk's; doubles gather the chunks.
class Moments {
 public:
  Moments(const simd::Kernels& kernels, int64_t dim, int64_t most_rows)
      : kernels_(kernels),
        dim_(dim),
        step_(simd::padded(2 * dim + 1)),
        frames_(kMostLanes * step_, 0.0F),
        chunk_sums_(most_rows * step_),
        sums_(most_rows * step_) {
    for (int64_t i = 0; i < kMostLanes; ++i) frames_[i * step_ + 2 * dim] = 1;
  }

  void add(const Chunk& chunk, Matrix<const float> weights) {
    kernels_.append_squares(chunk.rows, chunk.size, dim_, frames_.data(), step_);
    kernels_.multiply({{weights.data, weights.cols, 1},
                       {frames_.data(), step_},
                       {chunk_sums_.data(), step_},
                       {weights.rows, chunk.size, step_},
                       false});
    kernels_.add_to_doubles(chunk_sums_.data(), weights.rows * step_, sums_.data());
  }

  // Both leave zeros behind.
  float take_count(int64_t row) { return static_cast<float>(std::exchange(sums_[row * step_ + 2 * dim_], 0)); }
  void take_sums(int64_t row, float* sums, float* squares) {
    double* held = &sums_[row * step_];
    std::copy_n(held, dim_, sums);
    std::copy_n(held + dim_, dim_, squares);
    std::fill_n(held, 2 * dim_, 0.0);
  }

 private:
  const simd::Kernels& kernels_;
  int64_t dim_, step_;
  simd::Buffer frames_, chunk_sums_;
  std::vector<double> sums_;
};

}  // namespace

MixtureStatistics accumulate(const Mixtures& mixtures, Matrix<const float> features, const Posteriors& posteriors) {
  const simd::FlushDenormals flush;
  const int64_t dim = mixtures.dim();
  const Groups groups(features, posteriors, mixtures.distributions());
  Shares shares(mixtures, features);
  Moments moments(mixtures.kernels(), dim, mixtures.largest_codebook());
  MixtureStatistics result;
  result.counts.resize(mixtures.weight_count());
  result.sums.resize(mixtures.gaussians() * dim);
  result.squares.resize(mixtures.gaussians() * dim);
  for (int32_t codebook = 0; codebook < mixtures.codebooks(); ++codebook) {
    const Mixtures::Distribution* seen = nullptr;
    for (int32_t distribution : mixtures.users(codebook)) {
      if (groups.empty(distribution)) continue;
      seen = &mixtures[distribution];
      groups.for_each_chunk(distribution,
                            [&](const Chunk& chunk) { moments.add(chunk, shares.compute(*seen, chunk)); });
      for (int32_t g = 0; g < seen->size; ++g) result.counts[seen->first_weight + g] = moments.take_count(g);
    }
    for (int32_t g = 0; seen != nullptr && g < seen->size; ++g) {
      const int64_t offset = (seen->first_gaussian + g) * dim;
      moments.take_sums(g, &result.sums[offset], &result.squares[offset]);
    }
  }
  result.log_likelihood = shares.log_likelihood();
  return result;
}

std::vector<float> component_posteriors(const Mixtures& mixtures, Matrix<const float> features,
                                        const Posteriors& posteriors, Span<const int32_t> rows, int64_t row_count) {
  require(rows.size == posteriors.frames.size, "there must be a row for each posterior");
  require(row_count >= 0 && row_count <= std::numeric_limits<int32_t>::max() && all_within(rows, 0, row_count),
          "a row is out of range");
  const simd::FlushDenormals flush;
  const Groups groups(features, posteriors, mixtures.distributions());
  Shares shares(mixtures, features);
  const int64_t width = mixtures.largest_codebook();
  std::vector<float> result(row_count * width);
  for (int32_t distribution = 0; distribution < mixtures.distributions(); ++distribution) {
    groups.for_each_chunk(distribution, [&](const Chunk& chunk) {
      const Matrix<const float> gammas = shares.compute(mixtures[distribution], chunk);
      for (int64_t i = 0; i < chunk.size; ++i) {
        float* row = &result[rows[chunk.entries[i]] * width];
        for (int64_t g = 0; g < gammas.rows; ++g) row[g] += gammas[g][i];
      }
    });
  }
  return result;
}

void frame_precisions(const Mixtures& mixtures, Matrix<const float> features, const Posteriors& posteriors,
                      Matrix<float> precisions, Matrix<float> scaled_means) {
  for (const Matrix<float>& out : {precisions, scaled_means}) {
    require(out.rows == features.rows && out.cols == features.cols, "the outputs must have the shape of the features");
    std::fill_n(out.data, out.rows * out.cols, 0.0F);
  }
  const simd::FlushDenormals flush;
  const Groups groups(features, posteriors, mixtures.distributions());
  Shares shares(mixtures, features);
  const int64_t dim = mixtures.dim();
  const int64_t step = simd::padded(2 * dim);
  simd::Buffer table(mixtures.largest_codebook() * step, 0.0F), mixed(kMostLanes * step);
  for (int32_t distribution = 0; distribution < mixtures.distributions(); ++distribution) {
    if (groups.empty(distribution)) continue;
    const Mixtures::Distribution& mixture = mixtures[distribution];
    mixtures.precisions(mixture, {table.data(), mixture.size, step});
    groups.for_each_chunk(distribution, [&](const Chunk& chunk) {
      for (int64_t i = 0; i < chunk.size; ++i) {
        prefetch_row(precisions[posteriors.frames[chunk.entries[i]]], dim);
        prefetch_row(scaled_means[posteriors.frames[chunk.entries[i]]], dim);
      }
      const Matrix<const float> gammas = shares.compute(mixture, chunk);
      mixtures.kernels().multiply({{gammas.data, 1, gammas.cols},
                                   {table.data(), step},
                                   {mixed.data(), step},
                                   {chunk.size, gammas.rows, step},
                                   false});
      for (int64_t i = 0; i < chunk.size; ++i) {
        const int64_t frame = posteriors.frames[chunk.entries[i]];
        for (int64_t d = 0; d < dim; ++d) precisions[frame][d] += mixed[i * step + d];
        for (int64_t d = 0; d < dim; ++d) scaled_means[frame][d] += mixed[i * step + dim + d];
      }
    });
  }
}

std::vector<float> class_moments(Matrix<const float> features, const Posteriors& posteriors, int32_t class_count) {
  const simd::FlushDenormals flush;
  const Groups groups(features, posteriors, class_count);
  const int64_t dim = features.cols;
  Moments moments(simd::kernels(), dim, 1);
  std::vector<float> result(class_count * (1 + 2 * dim));
  for (int32_t index = 0; index < class_count; ++index) {
    if (groups.empty(index)) continue;
    groups.for_each_chunk(index, [&](const Chunk& chunk) { moments.add(chunk, {chunk.weights, 1, kMostLanes}); });
    float* row = &result[index * (1 + 2 * dim)];
    row[0] = moments.take_count(0);
    moments.take_sums(0, row + 1, row + 1 + dim);
  }
  return result;
}

}  // namespace pyasr
