#include <cmath>
#include <numeric>

#include "pyasr/gmm/statistics.h"
#include "pyasr/steps/checks.h"

namespace pyasr {
namespace steps {

Matrix<const float> checked(const Frames& frames, const std::string& name, float lowest) {
  const auto size = static_cast<int64_t>(frames.values.size());
  if (frames.columns <= 0 || size % frames.columns != 0 || size / frames.columns != frames.rows) {
    throw InputError("the " + name + " must have a column, and as many values as their rows times their columns.");
  }
  for (const float value : frames.values) {
    if (value >= lowest && value <= kLargest) continue;
    throw InputError("the " + name + " have values that are NaN, vast or out of their range.");
  }
  return view(frames);
}

FlatMixtures::FlatMixtures(const std::vector<Mixture>& mixtures) {
  constexpr float kSmallestVariance = 1e-20F, kWeightTolerance = 1e-3F;
  demand(!mixtures.empty(), "there must be a mixture.");
  for (const Mixture& mixture : mixtures) {
    double total = 0;
    for (const Gaussian& gaussian : mixture) {
      demand(gaussian.mean.size() == mixtures[0][0].mean.size() && gaussian.variance.size() == gaussian.mean.size(),
             "all means and variances must have the same number of values.");
      demand(gaussian.weight >= 0, "a Gaussian's weight must not be negative or NaN.");
      means.values.insert(means.values.end(), gaussian.mean.begin(), gaussian.mean.end());
      variances.values.insert(variances.values.end(), gaussian.variance.begin(), gaussian.variance.end());
      weights.push_back(gaussian.weight);
      total += gaussian.weight;
    }
    demand(std::abs(total - 1) <= kWeightTolerance, "the weights of each mixture must add up to 1.");
    starts.push_back(static_cast<int32_t>(weights.size()));
  }
  means.rows = variances.rows = starts.back();
  means.columns = variances.columns = static_cast<int64_t>(mixtures[0][0].mean.size());
  checked(means, "means");
  checked(variances, "variances", kSmallestVariance);
}

Mixtures FlatMixtures::compiled() const {
  std::vector<int32_t> codebooks(starts.size() - 1);
  std::iota(codebooks.begin(), codebooks.end(), 0);
  try {
    return {view(means), view(variances), starts, codebooks, weights};
  } catch (const std::invalid_argument& cause) {
    throw InputError(cause.what());
  }
}

Matrix<const float> FlatMixtures::checked_features(const Frames& features) const {
  if (features.columns != means.columns) {
    throw InputError("the features have " + std::to_string(features.columns) + " columns, and the Gaussians " +
                     std::to_string(means.columns) + ".");
  }
  return checked(features, "features");
}

}  // namespace steps

Frames log_likelihoods(const std::vector<Mixture>& mixtures, const Frames& features) {
  const steps::FlatMixtures flat(mixtures);
  const Matrix<const float> rows = flat.checked_features(features);
  Frames result = zeros(rows.rows, static_cast<int64_t>(mixtures.size()));
  flat.compiled().log_likelihoods(rows, writable(result));
  return result;
}

Frames gaussian_posteriors(const Mixture& mixture, const Frames& features) {
  const steps::FlatMixtures flat({mixture});
  const Matrix<const float> rows = flat.checked_features(features);
  std::vector<int32_t> frames(rows.rows), zero(rows.rows);
  std::iota(frames.begin(), frames.end(), 0);
  const std::vector<float> ones(rows.rows, 1);
  return {rows.rows, flat.means.rows,
          component_posteriors(flat.compiled(), rows, {frames, zero, ones}, frames, rows.rows)};
}

}  // namespace pyasr
