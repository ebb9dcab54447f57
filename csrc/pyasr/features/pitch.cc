#include "pyasr/features/pitch.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr int kShift = kPitchRate / 100, kWindow = kPitchRate / 40;
constexpr double kLowest = 50, kHighest = 550, kRumble = 110, kCutoff = 1000;  // Hz
constexpr double kStep = 0.01;    // between candidates, in the logarithm of the lag
constexpr int kCandidates = 240;  // log(kHighest / kLowest) / kStep
constexpr int kFirstLag = static_cast<int>(kPitchRate / kHighest) - 1,
              kEndLag = static_cast<int>(kPitchRate / kLowest) + 3;
constexpr int kMargin = kWindow + kEndLag, kFilterReach = 8;
constexpr double kSoftLowest = 10;                 // Hz: favours the shorter of two lags that fit alike
constexpr double kJumpCost = 2.0 * kStep * kStep;  // times the square of the candidates between two frames
constexpr double kBallast =
    0.02;                        // of a mean window's squared energy: quiet frames leave the pitch to their neighbours
constexpr double kFaint = 2e-5;  // likewise, for the periodicity: a hum far below the speech is no voice

using ByLag = std::array<float, kEndLag>;
using Costs = std::array<double, kCandidates>;

double lag_of(int candidate) { return kPitchRate / kHighest * std::exp(kStep * candidate); }

// Butterworth's high-pass of the second order. Rumble is like itself at every short lag, and would pass for a high
// voice.
void remove_rumble(std::vector<float>& signal) {
  const double k = std::tan(kPi * kRumble / kPitchRate), gain = 1 / (1 + std::sqrt(2.0) * k + k * k);
  const double a1 = 2 * (k * k - 1) * gain, a2 = (1 - std::sqrt(2.0) * k + k * k) * gain;
  double first = 0, second = 0;
  for (float& value : signal) {
    const double input = gain * value, output = input + first;
    first = second - 2 * input - a1 * output;
    second = input - a2 * output;
    value = std::abs(output) < 1e-12 ? 0.F : static_cast<float>(output);
  }
}

// Band-passed, at unit power, and with a margin of zeros at each end.
std::vector<float> prepared(Span<const float> samples) {
  std::vector<float> signal(samples.size + 2 * int64_t{kMargin});
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size);
  for (int tap = -kFilterReach; tap <= kFilterReach; ++tap) {
    const double angle = 2 * kPi * kCutoff / kPitchRate * tap;
    const double weight = (tap == 0 ? 1 : std::sin(angle) / angle) * (1 + std::cos(kPi * tap / (kFilterReach + 1)));
    for (int64_t i = 0; i < samples.size; ++i)
      signal[kMargin + i + tap] += static_cast<float>(weight * (samples[i] - mean));
  }
  for (int pass = 0; pass < 2; ++pass) {  // the second, backwards, undoes the delay
    remove_rumble(signal);
    std::reverse(signal.begin(), signal.end());
  }
  double energy = 0;
  for (const double value : signal) energy += value * value;
  const double gain = energy > 0 ? std::sqrt(static_cast<double>(samples.size) / energy) : 0;
  for (float& value : signal) value = static_cast<float>(value * gain);
  return signal;
}

// For each lag: the product of two windows that lie about the centre, and the product of their energies.
void correlate(const float* centre, ByLag& products, ByLag& energies) {
  std::array<float, kWindow + kEndLag + 1> squares{};  // running sums
  const float* first = centre - (kWindow + kEndLag) / 2;
  for (int i = 0; i < kWindow + kEndLag; ++i) squares[i + 1] = squares[i] + first[i] * first[i];
  for (int lag = kFirstLag; lag < kEndLag; ++lag) {
    const int early = (kEndLag - lag) / 2, late = early + lag;
    std::array<float, 4> sums{};
    for (int i = 0; i < kWindow; i += 4) {
      for (int lane = 0; lane < 4; ++lane) sums[lane] += first[early + i + lane] * first[late + i + lane];
    }
    products[lag] = sums[0] + sums[1] + sums[2] + sums[3];
    energies[lag] = (squares[early + kWindow] - squares[early]) * (squares[late + kWindow] - squares[late]);
  }
}

ByLag normalized(const ByLag& products, const ByLag& energies, float ballast) {
  ByLag result{};
  for (int lag = kFirstLag; lag < kEndLag; ++lag)
    result[lag] = products[lag] / std::sqrt(std::max(energies[lag], 0.F) + ballast);
  return result;
}

// The cubic through the four nearest lags.
double between(const ByLag& values, double lag) {
  const int at = static_cast<int>(lag);
  const double x = lag - at;
  return (x - 1) * (x - 2) * ((x + 1) * values[at] / 2 - x * values[at - 1] / 6) +
         x * (x + 1) * ((x - 1) * values[at + 2] / 6 - (x - 2) * values[at + 1] / 2);
}

// Each candidate's best predecessor, from the lower envelope of parabolas (Felzenszwalb and Huttenlocher, Distance
// transforms of sampled functions).
void best_predecessors(const Costs& costs, uint8_t* best) {
  std::array<int, kCandidates> lowest{};
  std::array<double, kCandidates> from{};  // where each parabola of the envelope takes over
  int count = 0;
  for (int next = 0; next < kCandidates; ++next) {
    double crossing = -1;
    for (; count > 0; --count) {
      const int last = lowest[count - 1];
      crossing = ((costs[next] - costs[last]) / (kJumpCost * (next - last)) + next + last) / 2;
      if (crossing > from[count - 1]) break;
    }
    lowest[count] = next;
    from[count] = count > 0 ? crossing : -1;
    ++count;
  }
  for (int candidate = 0, part = 0; candidate < kCandidates; ++candidate) {
    while (part + 1 < count && from[part + 1] < candidate) ++part;
    best[candidate] = static_cast<uint8_t>(lowest[part]);
  }
}

}  // namespace

std::vector<float> track_pitch(Span<const float> samples) {
  const int64_t frames = (samples.size + kShift - 1) / kShift;
  if (frames == 0) return {};
  require(std::all_of(samples.begin(), samples.end(), [](float each) { return std::isfinite(each); }),
          "the samples must be finite");
  const std::vector<float> signal = prepared(samples);
  Costs lags{}, costs{};
  for (int candidate = 0; candidate < kCandidates; ++candidate) lags[candidate] = lag_of(candidate);

  std::vector<uint8_t> previous(frames * kCandidates);
  std::vector<ByLag> periodicities(frames);
  ByLag products{}, energies{};
  for (int64_t frame = 0; frame < frames; ++frame) {
    correlate(&signal[kMargin + frame * kShift + kShift / 2], products, energies);
    periodicities[frame] = normalized(products, energies, static_cast<float>(kFaint * kWindow * kWindow));
    const ByLag damped = normalized(products, energies, static_cast<float>(kBallast * kWindow * kWindow));
    uint8_t* best = &previous[frame * kCandidates];
    best_predecessors(costs, best);
    const Costs before = costs;
    for (int candidate = 0; candidate < kCandidates; ++candidate) {
      const int jump = candidate - best[candidate];
      const double fit = between(damped, lags[candidate]) * (1 - kSoftLowest * lags[candidate] / kPitchRate);
      costs[candidate] = before[best[candidate]] + kJumpCost * jump * jump - fit;
    }
  }

  std::vector<float> result(2 * frames);
  int64_t candidate = std::min_element(costs.begin(), costs.end()) - costs.begin();
  for (int64_t frame = frames - 1; frame >= 0; --frame) {
    result[2 * frame] = static_cast<float>(std::clamp(between(periodicities[frame], lags[candidate]), -1.0, 1.0));
    result[2 * frame + 1] = static_cast<float>(kPitchRate / lags[candidate]);
    candidate = previous[frame * kCandidates + candidate];
  }
  return result;
}

}  // namespace pyasr
