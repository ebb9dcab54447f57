#include "pyasr/gmm/mixtures.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

constexpr double kLogTwoPi = 1.8378770664093453;

std::vector<float> column_means(Matrix<const float> rows) {
  std::vector<double> sums(rows.cols);
  for (int64_t row = 0; row < rows.rows; ++row) {
    for (int64_t d = 0; d < rows.cols; ++d) sums[d] += rows[row][d];
  }
  std::vector<float> means(rows.cols);
  for (int64_t d = 0; d < rows.cols; ++d) means[d] = static_cast<float>(sums[d] / static_cast<double>(rows.rows));
  return means;
}

// One logarithm serves many factors: they are multiplied for as long as a double can hold them.
double log_product(Span<const float> factors) {
  double logs = 0;
  double product = 1;
  int64_t i = 0;
  for (; i + 4 <= factors.size; i += 4) {
    product *= (double{factors[i]} * factors[i + 1]) * (double{factors[i + 2]} * factors[i + 3]);
    if (product < 1e-25 || product > 1e25) {
      logs += std::log(product);
      product = 1;
    }
  }
  for (; i < factors.size; ++i) product *= factors[i];
  return logs + std::log(product);
}

bool all_between(Span<const float> values, float lowest, float highest) {
  int valid = 1;
  for (float value : values) valid &= static_cast<int>(value >= lowest) & static_cast<int>(value <= highest);
  return valid != 0;
}

}  // namespace

Mixtures::Mixtures(Matrix<const float> means, Matrix<const float> variances, Span<const int32_t> codebook_starts,
                   Span<const int32_t> codebooks, Span<const float> weights, const simd::Kernels& kernels)
    : kernels_(&kernels), codebook_starts_(codebook_starts.begin(), codebook_starts.end()) {
  constexpr float kLargest = std::numeric_limits<float>::max();
  require(means.rows > 0 && means.cols > 0, "there must be at least one Gaussian and one dimension");
  require(variances.rows == means.rows && variances.cols == means.cols, "means and variances differ in shape");
  require(is_partition(codebook_starts, means.rows, 1), "codebook_starts must rise from 0 to the number of Gaussians");
  require(all_within(codebooks, 0, codebook_starts.size - 1), "a distribution names a codebook that does not exist");
  require(all_between(variances.flat(), std::numeric_limits<float>::min(), kLargest),
          "variances must be positive and finite");
  require(all_between(weights, 0, kLargest), "mixture weights must be finite and not negative");
  set_distributions(codebooks, weights);
  list_users();
  set_gaussians(means, variances);
}

void Mixtures::set_distributions(Span<const int32_t> codebooks, Span<const float> weights) {
  require(weights.size <= std::numeric_limits<int32_t>::max(), "there are too many mixture weights");
  const char* const mismatch = "there must be a weight for each Gaussian of each distribution's codebook";
  for (size_t i = 1; i < codebook_starts_.size(); ++i) {
    largest_codebook_ = std::max(largest_codebook_, codebook_starts_[i] - codebook_starts_[i - 1]);
  }
  int32_t first_weight = 0;
  for (int32_t codebook : codebooks) {
    const int32_t size = codebook_starts_[codebook + 1] - codebook_starts_[codebook];
    require(size <= weights.size - first_weight, mismatch);
    const Span<const float> own = weights.slice(first_weight, first_weight + size);
    require(*std::max_element(own.begin(), own.end()) > 0, "all mixture weights of a distribution are zero");
    distributions_.push_back({codebook, codebook_starts_[codebook], size, first_weight});
    first_weight += size;
  }
  require(first_weight == weights.size, mismatch);
  log_weights_.reserve(weights.size);
  for (float weight : weights) log_weights_.push_back(weight > 0 ? std::log(weight) : kLogZero);
}

void Mixtures::list_users() {
  user_starts_.assign(codebook_starts_.size(), 0);
  for (const Distribution& distribution : distributions_) ++user_starts_[distribution.codebook + 1];
  std::partial_sum(user_starts_.begin(), user_starts_.end(), user_starts_.begin());
  std::vector<int32_t> next = user_starts_;
  users_.resize(distributions_.size());
  for (int32_t i = 0; i < distributions(); ++i) users_[next[distributions_[i].codebook]++] = i;
}

void Mixtures::set_gaussians(Matrix<const float> means, Matrix<const float> variances) {
  const int64_t dims = means.cols;
  centre_ = column_means(means);
  panels_.resize(means.rows * floats_per_gaussian());
  std::vector<float> factors(2 * dims), distances(dims);
  for (int32_t codebook = 0; codebook < codebooks(); ++codebook) {
    const int64_t end = codebook_starts_[codebook + 1];
    for (int64_t first = codebook_starts_[codebook], size = 0; first < end; first += size) {
      size = kernels_->next_panel(end - first);
      for (int64_t g = first; g < first + size; ++g) {
        float* column = &panels_[first * floats_per_gaussian() + (g - first)];
        for (int64_t d = 0; d < dims; ++d) {
          const float mean = means[g][d] - centre_[d];
          const float precision = 1 / variances[g][d];
          factors[2 * d] = mean * precision;
          factors[2 * d + 1] = -0.5F * precision;
          distances[d] = mean * (mean * precision);
        }
        for (int64_t k = 0; k < 2 * dims; ++k) column[(k + 1) * size] = factors[k];
        const double distance = std::reduce(distances.begin(), distances.end(), 0.0F);
        const double log_volume = static_cast<double>(dims) * kLogTwoPi + log_product({variances[g], dims});
        column[0] = static_cast<float>(-0.5 * (distance + log_volume));
        require(std::isfinite(column[0]), "means must be finite, and not vast beside their variances");
      }
    }
  }
}

void Mixtures::make_tile(Matrix<const float> frames, int lanes, float* tile) const {
  const float* rows[simd::kMostLanes];
  for (int64_t lane = 0; lane < lanes; ++lane) rows[lane] = frames[std::min(lane, frames.rows - 1)];
  make_tile(rows, lanes, tile);
}

void Mixtures::precisions(const Distribution& distribution, Matrix<float> out) const {
  const int64_t dims = dim();
  for (int64_t first = 0, size = 0; first < distribution.size; first += size) {
    size = kernels_->next_panel(distribution.size - first);
    for (int64_t i = 0; i < size; ++i) {
      const float* column = panels(distribution) + first * floats_per_gaussian() + i;
      float* row = out[first + i];
      for (int64_t d = 0; d < dims; ++d) {
        const float precision = -2 * column[(2 * d + 2) * size];
        row[d] = precision;
        row[dims + d] = column[(2 * d + 1) * size] + centre_[d] * precision;
      }
    }
  }
}

void Mixtures::log_likelihoods(Matrix<const float> features, Matrix<float> out) const {
  require(features.cols == dim(), "the features and the Gaussians differ in dimension");
  require(out.rows == features.rows && out.cols == distributions(), "the output must be frames by distributions");
  const simd::FlushDenormals flush;
  // A stretch of frames stays in the second-level cache while the model streams past, a batch at a time.
  constexpr int64_t kStretch = 384;
  constexpr int64_t kBatch = 16;
  const int lanes = features.rows <= simd::kBlock ? simd::kBlock : kernels_->wide_lanes;
  const int64_t tile_size = 2 * int64_t{dim()} * lanes;
  simd::Buffer tiles((kStretch / lanes + 1) * tile_size), scores(int64_t{largest_codebook_} * lanes);
  simd::Buffer totals(kBatch * lanes);
  for (int64_t begin = 0; begin < features.rows; begin += kStretch) {
    const int64_t end = std::min(begin + kStretch, features.rows);
    for (int64_t t = begin; t < end; t += lanes) {
      make_tile(features.slice(t, end), lanes, &tiles[(t - begin) / lanes * tile_size]);
    }
    for (int64_t first = 0, count = 0; first < distributions(); first += count) {
      count = std::min(kBatch, distributions() - first);
      const int32_t* batch = &users_[first];
      for (int64_t t = begin; t < end; t += lanes) {
        for (int64_t i = 0; i < count; ++i) {
          const Distribution& distribution = distributions_[batch[i]];
          if (i == 0 || distribution.codebook != distributions_[batch[i - 1]].codebook) {
            score_gaussians(distribution, &tiles[(t - begin) / lanes * tile_size], lanes, scores.data());
          }
          kernels_->mix(scores.data(), log_weights(distribution), distribution.size, lanes, &totals[i * lanes]);
        }
        for (int64_t lane = 0; lane < std::min<int64_t>(lanes, end - t); ++lane) {
          float* row = out[t + lane];
          for (int64_t i = 0; i < count; ++i) row[batch[i]] = totals[i * lanes + lane];
        }
      }
    }
  }
}

}  // namespace pyasr
