#include "pyasr/timing/spectral_change.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pyasr/features/spectrum.h"

namespace pyasr::timing {
namespace {

// These were set on every other language of the benchmark's boundaries, in sorted order: test on the rest.
constexpr int64_t kWindow = 160;  // samples
constexpr int kBands = 12;
constexpr float kPreemphasis = 0.9F;
constexpr double kFloor = 0.003;  // of the utterance's mean power: changes in fainter sounds do not count
constexpr int64_t kSpan = 8;      // steps that are averaged on each side of a change

// [step][band]
std::vector<double> band_powers(Span<const float> samples, int64_t steps) {
  const PowerSpectrum spectrum(kWindow);
  const auto mel = [&](int bin) { return std::log1p(kRate / 700.0 * bin / spectrum.size()); };
  std::vector<double> places, powers(steps * kBands);
  for (int bin = 0; bin < spectrum.bins(); ++bin) places.push_back(mel(bin) / mel(spectrum.bins()) * (kBands + 1));
  std::vector<float> taper(kWindow);
  for (int64_t i = 0; i < kWindow; ++i)
    taper[i] = static_cast<float>(0.5 - 0.5 * std::cos(kFullTurn * i / (kWindow - 1)));

  std::vector<FrameLanes> signal, power(spectrum.bins());
  for (int64_t first = 0; first < steps; first += kFrameLanes) {
    const int64_t lanes = std::min<int64_t>(kFrameLanes, steps - first);
    signal.assign(spectrum.size(), FrameLanes{});
    for (int lane = 0; lane < lanes; ++lane) {
      for (int64_t i = 0, at = (first + lane) * kHop - (kWindow - kHop) / 2; i < kWindow; ++i, ++at) {
        if (at > 0 && at < samples.size) signal[i][lane] = taper[i] * (samples[at] - kPreemphasis * samples[at - 1]);
      }
    }
    spectrum.compute(signal.data(), power.data());
    for (int lane = 0; lane < lanes; ++lane) {
      double* bands = &powers[(first + lane) * kBands];
      for (int bin = 0; bin < spectrum.bins(); ++bin) {
        const auto upper = static_cast<int>(places[bin]);  // a bin lies under two triangles
        const double rise = places[bin] - upper;
        if (upper < kBands) bands[upper] += rise * power[bin][lane];
        if (upper > 0) bands[upper - 1] += (1 - rise) * power[bin][lane];
      }
    }
  }
  return powers;
}

}  // namespace

std::vector<double> spectral_change(Span<const float> samples) {
  const int64_t steps = samples.size / kHop;
  std::vector<double> change(steps + 1);
  if (steps < 2 * kSpan) return change;
  std::vector<double> levels = band_powers(samples, steps);
  const double floor = kFloor * std::accumulate(levels.begin(), levels.end(), 0.0) / static_cast<double>(levels.size());
  for (double& level : levels) level = std::log(level + floor + 1e-20);
  for (int64_t step = kSpan; step <= steps - kSpan; ++step) {
    double squares = 0;
    for (int band = 0; band < kBands; ++band) {
      double rise = 0;
      for (int64_t i = step; i < step + kSpan; ++i)
        rise += levels[i * kBands + band] - levels[(i - kSpan) * kBands + band];
      squares += rise * rise;
    }
    change[step] = std::sqrt(squares / kBands) / kSpan;
  }
  return change;
}

}  // namespace pyasr::timing
