#include "pyasr/timing/adaptation.h"

#include <cmath>
#include <numeric>

#include "pyasr/gmm/projection.h"
#include "pyasr/gmm/scatters.h"

namespace pyasr {
namespace {

// Each Gaussian's share of the training frames, flattened by a square root.
std::vector<double> gaussian_shares(const ModelParts& model) {
  std::vector<double> shares(model.mixtures.gaussians());
  for (int32_t i = 0; i < model.mixtures.distributions(); ++i) {
    const Mixtures::Distribution& distribution = model.mixtures[i];
    for (int32_t g = 0; g < distribution.size; ++g) {
      shares[distribution.first_gaussian + g] +=
          model.stored.weights.values[distribution.first_weight + g] * std::sqrt(model.stored.frames.values[i] + 1);
    }
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

Adaptation::Adaptation(const ModelParts& model, Matrix<const float> features)
    : model_(model), plain_(features), adapted_(features.flat().begin(), features.flat().end()) {}

Adaptation::Sums Adaptation::sums_of(Matrix<const float> points, Matrix<const float> precisions,
                                     Matrix<const float> pulls) {
  const int64_t dim = points.cols, width = dim + 1;
  std::vector<float> extended(points.rows * width, 1);
  Sums sums{0, std::vector<double>(dim * width), {}};
  for (int64_t t = 0; t < points.rows; ++t) {
    float* point = &extended[t * width];
    std::copy_n(points[t], dim, point);
    for (int64_t d = 0; d < dim; ++d) {
      for (int64_t k = 0; k < width; ++k) sums.linear[d * width + k] += pulls[t][d] * point[k];
    }
  }
  sums.scatters = weighted_scatters({extended.data(), points.rows, width}, precisions);
  return sums;
}

Adaptation::Sums Adaptation::expected_sums() const {
  const Matrix<const float> means = model_.stored.means.matrix(), variances = model_.stored.variances.matrix();
  const int64_t dim = means.cols, width = dim + 1;
  const std::vector<double> shares = gaussian_shares(model_);
  std::vector<float> precisions(means.rows * dim), pulls(precisions.size());
  std::vector<double> spreads(dim * dim);
  for (int64_t g = 0; g < means.rows; ++g) {
    for (int64_t d = 0; d < dim; ++d) {
      const auto precision = static_cast<float>(shares[g] / variances[g][d]);
      precisions[g * dim + d] = precision;
      pulls[g * dim + d] = precision * means[g][d];
      for (int64_t k = 0; k < dim; ++k) spreads[d * dim + k] += precision * variances[g][k];
    }
  }
  Sums sums = sums_of(means, {precisions.data(), means.rows, dim}, {pulls.data(), means.rows, dim});
  for (int64_t d = 0; d < dim; ++d) {
    for (int64_t k = 0; k < dim; ++k) sums.scatters[(d * width + k) * width + k] += spreads[d * dim + k];
  }
  sums.count = 1;
  return sums;
}

fmllr::Sums Adaptation::view(const Sums& sums) const {
  const int64_t dim = plain_.cols, width = dim + 1;
  return {sums.count, {sums.linear.data(), dim, width}, {sums.scatters.data(), dim * width, width}};
}

void Adaptation::update(const Posteriors& posteriors) {
  const int64_t frames = plain_.rows, dim = plain_.cols;
  const double count = std::accumulate(posteriors.weights.begin(), posteriors.weights.end(), 0.0);
  if (count < fmllr::kLeastForDiagonal) {
    adapted_.assign(plain_.flat().begin(), plain_.flat().end());
    return;
  }
  std::vector<float> precisions(frames * dim), pulls(frames * dim);
  frame_precisions(model_.mixtures, features(), posteriors, {precisions.data(), frames, dim},
                   {pulls.data(), frames, dim});
  Sums sums = sums_of(plain_, {precisions.data(), frames, dim}, {pulls.data(), frames, dim});
  sums.count = count;

  if (prior_.count == 0) prior_ = expected_sums();
  const std::vector<float> values = fmllr::speaker_transform(view(sums), view(prior_));
  const Matrix<const float> transform{values.data(), dim, dim + 1};
  const int64_t starts[] = {0, frames};
  const int32_t choice = 0;
  project(plain_, {starts, 2}, 0, {&transform, 1}, {&choice, 1}, {adapted_.data(), frames, dim});
}

}  // namespace pyasr
