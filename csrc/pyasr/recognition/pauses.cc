#include "pyasr/recognition/pauses.h"

#include <algorithm>
#include <cmath>

#include "pyasr/features/resample.h"
#include "pyasr/recognition/settings.h"

namespace pyasr::recognition {
namespace {

using Levels = std::vector<double>;  // decibels, one for each step

constexpr int kRate = 16000, kStepsASecond = 100, kStepSamples = kRate / kStepsASecond;
constexpr double kEmphasis = 0.9;  // against hum and wind
constexpr double kMutePower = 1e-10, kLoudQuantile = 0.98;

int64_t steps_in(double seconds) { return std::llround(seconds * kStepsASecond); }

Levels levels_of(const std::vector<float>& samples) {
  Levels levels(samples.size() / kStepSamples);
  for (size_t i = 1; i < levels.size() * kStepSamples; ++i) {
    const double emphasized = samples[i] - kEmphasis * samples[i - 1];
    levels[i / kStepSamples] += emphasized * emphasized;
  }
  for (double& level : levels) level = 10 * std::log10(level / kStepSamples + kMutePower);
  return levels;
}

Levels smoothed(Span<const double> levels, double seconds) {
  const int64_t width = steps_in(seconds);
  Levels smooth(levels.size);
  for (int64_t step = 0; step < levels.size; ++step) {
    for (int64_t i = step - width / 2; i < step - width / 2 + width; ++i) {
      smooth[step] += levels[std::clamp<int64_t>(i, 0, levels.size - 1)] / static_cast<double>(width);
    }
  }
  return smooth;
}

bool has_sound(Span<const float> samples) {
  return std::any_of(samples.begin(), samples.end(), [&](float sample) { return sample != samples[0]; });
}

}  // namespace

std::vector<int64_t> quietest_cuts(Span<const double> levels) {
  Levels loudness = smoothed(levels, kNarrowPause);
  const Levels wide = smoothed(levels, kWidePause);
  for (int64_t step = 0; step < levels.size; ++step) loudness[step] += wide[step];
  const int64_t shortest = steps_in(kShortestPiece), longest = steps_in(kLongestPiece);
  std::vector<int64_t> cuts = {0};
  while (levels.size - cuts.back() > longest) {
    const int64_t first = cuts.back() + shortest, end = std::min(cuts.back() + longest, levels.size - shortest);
    cuts.push_back(std::min_element(loudness.begin() + first, loudness.begin() + end) - loudness.begin());
  }
  cuts.push_back(levels.size);
  return cuts;
}

bool is_silent(Span<const double> levels, double loud) {
  if (levels.size == 0) return true;
  const Levels smooth = smoothed(levels, kNarrowPause);
  return quantile(smooth, 1) < std::min(quantile(smooth, 0.5) + kSteadyDecibels, loud - kQuietDecibels);
}

std::vector<Span<const float>> cut_at_pauses(Span<const float> samples, int rate) {
  if (!has_sound(samples)) return {};
  if (static_cast<double>(samples.size) <= kLongestWhole * rate) return {samples};
  const Levels all = levels_of(resample(samples, rate, kRate));
  const Span<const double> levels = all;
  const double loud = quantile(all, kLoudQuantile);
  const std::vector<int64_t> cuts = quietest_cuts(levels);
  const auto sample_at = [&](int64_t step) { return step == levels.size ? samples.size : step * rate / kStepsASecond; };
  std::vector<Span<const float>> pieces;
  for (size_t i = 1; i < cuts.size(); ++i) {
    const Span<const float> piece = samples.slice(sample_at(cuts[i - 1]), sample_at(cuts[i]));
    if (has_sound(piece) && !is_silent(levels.slice(cuts[i - 1], cuts[i]), loud)) pieces.push_back(piece);
  }
  return pieces;
}

double quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  const double place = share * static_cast<double>(values.size() - 1), below = std::floor(place);
  const double lower = values[static_cast<size_t>(below)], upper = values[static_cast<size_t>(std::ceil(place))];
  return lower + (upper - lower) * (place - below);
}

}  // namespace pyasr::recognition
