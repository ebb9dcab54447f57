// Over a regression tree (Leggetter and Woodland), each class leaning on its parent.
#include "pyasr/mllr.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "pyasr/gmm/scatters.h"
#include "pyasr/gmm/statistics.h"
#include "pyasr/steps/checks.h"

namespace pyasr {
namespace {

using steps::demand;
using Doubles = std::vector<double>;
using Members = std::vector<int32_t>;  // the Gaussians of a class

constexpr double kRidge = 1e-5;  // a class may have fewer Gaussians than dimensions
constexpr int kDeepest = 10, kClusteringRounds = 3, kSquarings = 16;

// Gaussian elimination, which needs no row swaps for a positive definite matrix. `x` comes as the right-hand side.
void solve(Matrix<double> square, double* x) {
  for (int64_t i = 0; i < square.rows; ++i) {
    for (int64_t j = 0; j < square.rows; ++j) {
      const double factor = j == i ? 0 : square[j][i] / square[i][i];
      for (int64_t k = i; k < square.cols; ++k) square[j][k] -= factor * square[i][k];
      x[j] -= factor * x[i];
    }
  }
  for (int64_t i = 0; i < square.rows; ++i) x[i] /= square[i][i];
}

// The columns of a high power of the scatter matrix all lie along its first eigenvector.
Doubles direction_of_greatest_spread(Matrix<const float> points) {
  const int64_t dim = points.cols;
  const std::vector<float> ones(points.rows, 1);
  Doubles power = weighted_scatters(points, {ones.data(), points.rows, 1});
  for (int round = 0;; ++round) {
    int64_t longest = 0;
    for (int64_t d = 0; d < dim; ++d) longest = power[d * dim + d] > power[longest * dim + longest] ? d : longest;
    const double scale = power[longest * dim + longest];
    if (round == kSquarings || !(scale > 0)) return {&power[longest * dim], &power[longest * dim] + dim};
    Doubles square(power.size());
    for (int64_t i = 0; i < dim * dim; ++i) {
      const double* row = &power[i / dim * dim];
      square[i] = std::inner_product(row, row + dim, &power[i % dim * dim], 0.0) / (scale * scale);
    }
    power = std::move(square);
  }
}

Doubles centre_of(Matrix<const float> means, const Members& members) {
  Doubles centre(means.cols);
  for (const int32_t g : members) {
    for (int64_t d = 0; d < means.cols; ++d) centre[d] += means[g][d] / static_cast<double>(members.size());
  }
  return centre;
}

// Two-means clustering, begun along the direction of greatest spread. One half may be empty.
std::array<Members, 2> halves_of(Matrix<const float> means, const Members& members) {
  const int64_t dim = means.cols;
  Doubles middle = centre_of(means, members);
  Frames points = zeros(static_cast<int64_t>(members.size()), dim);
  for (int64_t i = 0; i < points.rows * dim; ++i) {
    points.values[i] = static_cast<float>(means[members[i / dim]][i % dim] - middle[i % dim]);
  }
  Doubles direction = direction_of_greatest_spread(view(points));
  for (int round = 0;; ++round) {
    std::array<Members, 2> halves;
    for (const int32_t g : members) {
      double side = 0;
      for (int64_t d = 0; d < dim; ++d) side += (means[g][d] - middle[d]) * direction[d];
      halves[side > 0 ? 0 : 1].push_back(g);
    }
    if (round == kClusteringRounds || halves[0].empty() || halves[1].empty()) return halves;
    const Doubles one = centre_of(means, halves[0]), other = centre_of(means, halves[1]);
    for (int64_t d = 0; d < dim; ++d) {
      middle[d] = (one[d] + other[d]) / 2;
      direction[d] = one[d] - other[d];
    }
  }
}

struct RegressionTree {
  Matrix<const float> means, variances;
  const MllrStatistics& statistics;
  const MllrOptions& options;
  Matrix<float> adapted;

  // The prior is as many frames spread over the class, each lying where the parent's map put its Gaussian.
  void move(const Members& members) const {
    const int64_t count = static_cast<int64_t>(members.size()), dim = means.cols, width = dim + 1;
    Frames points{count, width, std::vector<float>(count * width, 1)}, weights = zeros(count, dim);
    Doubles changes(dim * width);
    for (int64_t i = 0; i < count; ++i) {
      const int32_t g = members[i];
      std::copy_n(means[g], dim, writable(points)[i]);
      for (int64_t d = 0; d < dim; ++d) {
        const double frames = statistics.counts[g] + options.prior_count / static_cast<double>(count);
        const double error = (statistics.sums[g * dim + d] - statistics.counts[g] * adapted[g][d]) / variances[g][d];
        writable(weights)[i][d] = static_cast<float>(frames / variances[g][d]);
        for (int64_t k = 0; k < width; ++k) changes[d * width + k] += error * points[i][k];
      }
    }
    Doubles scatters = weighted_scatters(view(points), view(weights));
    for (int64_t d = 0; d < dim; ++d) {
      const Matrix<double> scatter{&scatters[d * width * width], width, width};
      for (int64_t k = 0; k < width; ++k) scatter[k][k] += kRidge * (scatter[k][k] + 1);
      solve(scatter, &changes[d * width]);
      for (int64_t i = 0; i < count; ++i) {
        adapted[members[i]][d] +=
            static_cast<float>(std::inner_product(points[i], points[i] + width, &changes[d * width], 0.0));
      }
    }
  }

  double frames_of(const Members& members) const {
    double frames = 0;
    for (const int32_t g : members) frames += statistics.counts[g];
    return frames;
  }

  void adapt(const Members& members, int depth) const {
    move(members);
    if (depth == kDeepest || frames_of(members) < 2 * options.min_count) return;
    for (const Members& half : halves_of(means, members)) {
      if (half.size() < members.size() && frames_of(half) >= options.min_count) adapt(half, depth + 1);
    }
  }
};

}  // namespace

MllrStatistics& MllrStatistics::operator+=(const MllrStatistics& other) {
  if (other.counts.empty()) return *this;
  if (counts.empty()) return *this = other;
  demand(counts.size() == other.counts.size() && sums.size() == other.sums.size(),
         "statistics add only if they were taken with the same mixtures.");
  for (size_t i = 0; i < counts.size(); ++i) counts[i] += other.counts[i];
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += other.sums[i];
  return *this;
}

MllrStatistics mllr_statistics(const std::vector<Mixture>& mixtures, const Frames& features, const Frames& posteriors) {
  const steps::FlatMixtures flat(mixtures);
  const Matrix<const float> rows = flat.checked_features(features),
                            shares = steps::checked(posteriors, "posteriors", 0);
  demand(shares.rows == rows.rows && shares.cols == static_cast<int64_t>(mixtures.size()),
         "the posteriors must have a row for each frame and a column for each mixture.");
  std::vector<int32_t> frames, distributions;
  std::vector<float> weights;
  for (int32_t t = 0; t < shares.rows; ++t) {
    for (int32_t mixture = 0; mixture < shares.cols; ++mixture) {
      if (shares[t][mixture] == 0) continue;
      frames.push_back(t);
      distributions.push_back(mixture);
      weights.push_back(shares[t][mixture]);
    }
  }
  const MixtureStatistics found = accumulate(flat.compiled(), rows, {frames, distributions, weights});
  return {{found.counts.begin(), found.counts.end()}, {found.sums.begin(), found.sums.end()}};
}

std::vector<Mixture> mllr_update(const std::vector<Mixture>& mixtures, const MllrStatistics& statistics,
                                 const MllrOptions& options) {
  const steps::FlatMixtures flat(mixtures);
  demand(options.min_count > 0 && options.prior_count >= 0 && std::isfinite(options.prior_count),
         "min_count must be more than 0, and prior_count finite and at least 0.");
  if (statistics.counts.empty()) return mixtures;
  demand(statistics.counts.size() == flat.weights.size() && statistics.sums.size() == flat.means.values.size(),
         "the statistics were taken with other mixtures.");
  for (const double count : statistics.counts)
    demand(count >= 0, "the statistics have a count that is negative or NaN.");
  Frames adapted = flat.means;
  Members all(flat.weights.size());
  std::iota(all.begin(), all.end(), 0);
  RegressionTree{view(flat.means), view(flat.variances), statistics, options, writable(adapted)}.adapt(all, 0);
  for (const float value : adapted.values)
    demand(std::isfinite(value), "the statistics have values that are NaN or vast.");

  std::vector<Mixture> moved = mixtures;
  int64_t row = 0;
  for (Mixture& mixture : moved) {
    for (Gaussian& gaussian : mixture) std::copy_n(adapted[row++], adapted.columns, gaussian.mean.begin());
  }
  return moved;
}

}  // namespace pyasr
