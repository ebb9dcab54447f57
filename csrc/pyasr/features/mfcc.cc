#include "pyasr/features/mfcc.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace pyasr {
namespace {

constexpr float kFullScale = 32768;  // energies are in 16-bit steps, as in Kaldi
constexpr float kLeastEnergy = std::numeric_limits<float>::epsilon();
constexpr double kLongestFrame = 65536;  // samples
constexpr int kHighestRate = 384000;     // audio is resampled to the rate that a model names
constexpr double kWindowPower = 0.85;    // Povey's window is a Hann window to this power

using LaneCounts = int32_t __attribute__((vector_size(sizeof(FrameLanes))));

double mel(double hertz) { return 1127 * std::log1p(hertz / 700); }

int samples_in(double seconds, int rate) {
  const double samples = seconds * rate;
  require(rate > 0 && samples >= 2 && samples <= kLongestFrame, "frame length and shift must be 2 to 65536 samples");
  return static_cast<int>(std::lround(samples));
}

// Beyond either end the signal is its own mirror image.
int64_t reflect(int64_t index, int64_t size) {
  const int64_t folded = (index < 0 ? -index - 1 : index) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}

// Four partial sums, so that an addition need not wait for the one before.
template <class Term>
FrameLanes sum(int64_t count, Term term) {
  FrameLanes parts[4] = {};
  int64_t i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int part = 0; part < 4; ++part) parts[part] += term(i + part);
  }
  for (; i < count; ++i) parts[0] += term(i);
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

FrameLanes log_lanes(FrameLanes values) {
  for (int lane = 0; lane < kFrameLanes; ++lane) values[lane] = std::log(values[lane]);
  return values;
}

}  // namespace

Mfcc::Mfcc(const MfccOptions& options)
    : suppression_(options),
      length_(samples_in(options.frame_length, options.rate)),
      shift_(samples_in(options.frame_shift, options.rate)),
      cepstra_(options.cepstra),
      preemphasis_(static_cast<float>(options.preemphasis)),
      power_floor_(std::max(static_cast<float>(options.noise_floor), kLeastEnergy)),
      spectrum_(length_) {
  require(std::abs(options.frame_shift * options.rate - shift_) < 1e-6, "the frame shift must be whole samples");
  require(options.rate <= kHighestRate, "the rate must be at most 384000");
  require(options.cepstra >= 1 && options.cepstra <= options.mel_bands, "cepstra must number from 1 to mel_bands");
  require(options.preemphasis >= 0 && options.preemphasis <= 1, "preemphasis must lie in 0..1");
  require(options.lifter >= 0 && options.noise_floor >= 0, "lifter and noise_floor must not be negative");
  for (double setting : {options.denoise, options.dereverberate, options.root}) {
    require(setting >= 0 && setting <= 4, "denoise, dereverberate and root must lie in 0..4");
  }
  for (int i = 0; i < length_; ++i) {
    window_.push_back(static_cast<float>(std::pow(0.5 - 0.5 * std::cos(kFullTurn * i / (length_ - 1)), kWindowPower)));
  }
  make_bands(options);
  make_cosine_transform(options.lifter);
}

void Mfcc::make_bands(const MfccOptions& options) {
  const double nyquist = options.rate / 2.0;
  const double high = options.high_frequency > 0 ? options.high_frequency : nyquist + options.high_frequency;
  require(options.low_frequency >= 0 && options.low_frequency < high && high <= nyquist,
          "the frequency range must lie between zero and half the rate");
  const double lowest = mel(options.low_frequency);
  const double step = (mel(high) - lowest) / (options.mel_bands + 1.0);
  double window_energy = 0;
  for (float value : window_) window_energy += value * value;

  std::vector<double> positions;   // of each bin, in bands
  std::vector<double> noise_gain;  // of pre-emphasis and window
  for (int bin = 0; bin < spectrum_.bins(); ++bin) {
    const double turns = static_cast<double>(bin) / spectrum_.size();
    positions.push_back((mel(turns * options.rate) - lowest) / step - 1);
    noise_gain.push_back(window_energy * (1 + preemphasis_ * (preemphasis_ - 2 * std::cos(kFullTurn * turns))));
  }
  for (int index = 0; index < options.mel_bands; ++index) {
    Band band;
    double noise = 0;
    for (int bin = 0; bin < spectrum_.bins(); ++bin) {
      const double weight = 1 - std::abs(positions[bin] - index);
      if (weight <= 0) continue;
      if (band.weights.empty()) band.first_bin = bin;
      band.weights.push_back(static_cast<float>(weight));
      noise += weight * noise_gain[bin] * options.noise_floor;
    }
    require(!band.weights.empty(), "too many mel bands for this frame length");
    band.floor = std::max(static_cast<float>(noise), kLeastEnergy);
    bands_.push_back(std::move(band));
  }
}

void Mfcc::make_cosine_transform(double lifter) {
  const int bands = static_cast<int>(bands_.size());
  for (int band = 0; band < bands; ++band) {
    for (int order = 0; order < cepstra_; ++order) {
      const double lift = lifter > 0 ? 1 + lifter / 2 * std::sin(kFullTurn / 2 * order / lifter) : 1;
      const double scale = lift * std::sqrt((order == 0 ? 1.0 : 2.0) / bands);
      cosine_transform_.push_back(static_cast<float>(scale * std::cos(kFullTurn / 2 * (band + 0.5) * order / bands)));
    }
  }
}

void Mfcc::cut_frames(Span<const float> samples, int64_t first_frame, FrameLanes* signal) const {
  const int64_t shift = shift_;
  const int64_t first = first_frame * shift + shift / 2 - length_ / 2;
  const bool inside = first >= 0 && first + (kFrameLanes - 1) * shift + length_ <= samples.size;
  const auto cut = [&](auto place) {
    for (int64_t i = 0, at = first; i < length_; ++i, ++at) {
      signal[i] = kFullScale * FrameLanes{samples[place(at)], samples[place(at + shift)],
                                          samples[place(at + 2 * shift)], samples[place(at + 3 * shift)]};
    }
  };
  static_assert(kFrameLanes == 4);
  if (inside) {
    cut([](int64_t index) { return index; });
  } else {
    cut([&](int64_t index) { return reflect(index, samples.size); });
  }
}

Mfcc::Levels Mfcc::remove_offset(FrameLanes* signal) const {
  const auto length = static_cast<float>(length_);
  const FrameLanes mean = sum(length_, [&](int64_t i) { return signal[i]; }) / length;
  LaneCounts crossings = {};
  LaneCounts was_negative = signal[0] < mean;
  const FrameLanes energy = sum(length_, [&](int64_t i) {
    const LaneCounts negative = signal[i] < mean;
    crossings -= negative ^ was_negative;  // a true comparison is -1
    was_negative = negative;
    signal[i] -= mean;
    return signal[i] * signal[i];
  });
  return {energy / length, __builtin_convertvector(crossings, FrameLanes) / (length - 1)};
}

void Mfcc::emphasize_and_window(FrameLanes* signal) const {
  const float preemphasis = preemphasis_;
  FrameLanes previous = signal[0];
  for (int i = 0; i < length_; ++i) {
    const FrameLanes sample = signal[i];
    signal[i] = (sample - preemphasis * previous) * window_[i];
    previous = sample;
  }
  std::fill(signal + length_, signal + spectrum_.size(), FrameLanes{});
}

void Mfcc::cepstra(const float* levels, int64_t stride, FrameLanes* row) const {
  std::fill(row, row + cepstra_, FrameLanes{});
  const float* cosine = cosine_transform_.data();
  for (size_t band = 0; band < bands_.size(); ++band, levels += stride) {
    FrameLanes level;
    std::memcpy(&level, levels, sizeof level);
    for (int order = 0; order < cepstra_; ++order) row[order] += *cosine++ * level;
  }
}

std::vector<float> Mfcc::band_levels(Span<const float> samples, Matrix<float> rows) const {
  const int64_t count = frames(samples.size);
  std::vector<FrameLanes> signal(spectrum_.size());
  std::vector<FrameLanes> power(spectrum_.bins());
  const int64_t stride = count + kFrameLanes;
  std::vector<float> bands(bands_.size() * stride);  // [band][frame]
  for (int64_t first = 0; first < count; first += kFrameLanes) {
    cut_frames(samples, first, signal.data());
    const Levels levels = remove_offset(signal.data());
    emphasize_and_window(signal.data());
    spectrum_.compute(signal.data(), power.data());
    float* energies = &bands[first];
    for (const Band& band : bands_) {
      const Span<const float> weights = band.weights;
      const FrameLanes energy =
          band.floor + sum(weights.size, [&](int64_t i) { return weights[i] * power[band.first_bin + i]; });
      std::memcpy(energies, &energy, sizeof energy);
      energies += stride;
    }
    const FrameLanes log_power = log_lanes(levels.power + power_floor_);
    for (int lane = 0; lane < kFrameLanes && first + lane < rows.rows; ++lane) {
      rows[first + lane][cepstra_] = log_power[lane];
      rows[first + lane][cepstra_ + 1] = levels.crossing_rate[lane];
    }
  }
  for (size_t band = 0; band < bands_.size(); ++band)
    suppress_and_compress({&bands[band * stride], count}, suppression_);
  return bands;
}

std::vector<float> Mfcc::mel_levels(Span<const float> samples) const {
  const int64_t count = frames(samples.size), width = static_cast<int64_t>(bands_.size());
  const std::vector<float> bands = band_levels(samples, {nullptr, 0, 0});
  std::vector<float> result(count * width);
  for (int64_t t = 0; t < count; ++t) {
    for (int64_t band = 0; band < width; ++band) result[t * width + band] = bands[band * (count + kFrameLanes) + t];
  }
  return result;
}

std::vector<float> Mfcc::compute(Span<const float> samples) const {
  const int64_t count = frames(samples.size), stride = count + kFrameLanes;
  std::vector<float> result(count * dim());
  const std::vector<float> bands = band_levels(samples, {result.data(), count, dim()});
  std::vector<FrameLanes> row(cepstra_);
  for (int64_t first = 0; first < count; first += kFrameLanes) {
    cepstra(&bands[first], stride, row.data());
    for (int lane = 0; lane < kFrameLanes && first + lane < count; ++lane) {
      for (int column = 0; column < cepstra_; ++column) result[(first + lane) * dim() + column] = row[column][lane];
    }
  }
  return result;
}

}  // namespace pyasr
