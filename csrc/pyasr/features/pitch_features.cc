#include "pyasr/features/pitch_features.h"

#include <algorithm>
#include <cmath>

namespace pyasr {
namespace {

using Series = std::vector<double>;

constexpr int64_t kLocalReach = 75, kBridgeReach = 40;  // frames on each side
constexpr double kWidest = 0.6;  // in log Hz from the speaker's mean: anything further is the tracker's mistake
constexpr double kUsualPeriodicity = 0.6, kSteepest = 0.05;

// Weighted by `weights` and by `kernel` of the distance, and drawn towards zero by a weight of `prior`.
template <class Kernel>
Series mean_nearby(const Series& values, const Series& weights, int64_t reach, double prior, Kernel kernel) {
  const auto count = static_cast<int64_t>(values.size());
  Series sums(count), totals(count, prior);
  for (int64_t offset = -reach; offset <= reach; ++offset) {
    const double factor = kernel(static_cast<double>(offset));
    for (int64_t t = std::max<int64_t>(-offset, 0); t < std::min(count, count - offset); ++t) {
      sums[t] += factor * weights[t + offset] * values[t + offset];
      totals[t] += factor * weights[t + offset];
    }
  }
  for (int64_t t = 0; t < count; ++t) sums[t] /= totals[t];
  return sums;
}

}  // namespace

double voicing(float periodicity) {
  const double clear = std::max(periodicity, 0.0F), cube = clear * clear * clear;
  return cube * cube;
}

Frames pitch_features(Matrix<const float> track, double mean_log_pitch) {
  require(track.rows == 0 || track.cols == 2, "a pitch track has two columns");
  Series weights(track.rows), levels(track.rows);
  for (int64_t t = 0; t < track.rows; ++t) {
    weights[t] = voicing(track[t][0]);
    levels[t] = std::clamp(std::log(track[t][1]) - mean_log_pitch, -kWidest, kWidest);
  }
  // Unvoiced frames take the pitch of the nearest voiced ones.
  levels = mean_nearby(levels, weights, kBridgeReach, 1e-6, [](double gap) { return std::pow(1 + gap * gap, -2); });
  const Series local = mean_nearby(levels, weights, kLocalReach, 1, [](double /*gap*/) { return 1.0; });

  Frames features = zeros(track.rows, kPitchFeatures);
  const auto level = [&](int64_t t) { return levels[std::clamp<int64_t>(t, 0, track.rows - 1)]; };
  for (int64_t t = 0; t < track.rows; ++t) {
    const double slope = (2 * (level(t + 2) - level(t - 2)) + level(t + 1) - level(t - 1)) / 10;
    const double row[kPitchFeatures] = {track[t][0] - kUsualPeriodicity, levels[t], levels[t] - local[t],
                                        levels[t] * std::sqrt(weights[t]), std::clamp(slope, -kSteepest, kSteepest)};
    std::copy_n(row, kPitchFeatures, writable(features)[t]);
  }
  return features;
}

}  // namespace pyasr
