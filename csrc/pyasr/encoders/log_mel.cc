#include "pyasr/encoders/log_mel.h"

#include <algorithm>
#include <cmath>

#include "pyasr/features/spectrum.h"
#include "pyasr/neural/float_layer.h"

namespace pyasr::whisper {
namespace {

constexpr int64_t kLength = 2 * (kBins - 1), kMostBands = 256;
constexpr float kDecades = 8;  // kept below the loudest cell

// The Hann window and the Fourier transform in one matrix, as the length is no power of two. It gives each bin's real
// and imaginary part.
FloatLayer fourier_transform() {
  Frames weights = zeros(2 * kBins, kLength);
  for (int64_t n = 0; n < kLength; ++n) {
    const double window = (1 - std::cos(kFullTurn * n / kLength)) / 2;
    for (int64_t bin = 0; bin < kBins; ++bin) {
      const double angle = kFullTurn * (bin * n % kLength) / kLength;
      writable(weights)[bin][n] = static_cast<float>(window * std::cos(angle));
      writable(weights)[kBins + bin][n] = static_cast<float>(window * std::sin(angle));
    }
  }
  return {view(weights), std::vector<float>(weights.rows)};
}

// Triangles of equal area on Slaney's scale, which is linear up to 1 kHz and logarithmic above.
FloatLayer mel_filters(int64_t bands, Span<const double> hertz) {
  const double per_neper = 27 / std::log(6.4), highest = 15 + per_neper * std::log(kRate / 2000.0);
  const auto edge = [&](int64_t index) {
    const double mel = highest * index / (bands + 1);
    return mel < 15 ? mel * 200 / 3 : 1000 * std::exp((mel - 15) / per_neper);
  };
  Frames weights = zeros(bands, kBins);
  for (int64_t band = 0; band < bands; ++band) {
    const double low = edge(band), peak = edge(band + 1), high = edge(band + 2);
    for (int64_t bin = 0; bin < kBins; ++bin) {
      const double at = hertz.size > 0 ? hertz[bin] : static_cast<double>(bin * kRate) / kLength;
      const double height = std::min((at - low) / (peak - low), (high - at) / (high - peak));
      writable(weights)[band][bin] = static_cast<float>(std::max(height, 0.0) * 2 / (high - low));
    }
  }
  return {view(weights), std::vector<float>(bands)};
}

}  // namespace

Frames log_mel(Span<const float> samples, int64_t bands, Span<const double> hertz) {
  constexpr int64_t kMargin = kLength / 2;
  require(samples.size > kMargin && bands > 0 && bands <= kMostBands && (hertz.size == 0 || hertz.size == kBins),
          "a spectrogram needs over 200 samples, from 1 to 256 bands, and a frequency for each bin or for none");
  std::vector<float> mirrored(samples.size + 2 * kMargin);
  std::copy(samples.begin(), samples.end(), &mirrored[kMargin]);
  std::reverse_copy(samples.begin() + 1, samples.begin() + 1 + kMargin, mirrored.begin());
  std::reverse_copy(samples.end() - 1 - kMargin, samples.end() - 1, mirrored.end() - kMargin);

  static const FloatLayer transform = fourier_transform();
  const Scratch spectra(samples.size / kHop, 2 * kBins);
  transform.apply({mirrored.data(), spectra.rows, kLength, kHop}, spectra);
  for (int64_t t = 0; t < spectra.rows; ++t) {
    float* row = spectra[t];
    for (int64_t bin = 0; bin < kBins; ++bin) row[bin] = row[bin] * row[bin] + row[kBins + bin] * row[kBins + bin];
  }
  Frames levels = zeros(spectra.rows, bands);
  mel_filters(bands, hertz).apply({spectra.data, spectra.rows, kBins, spectra.cols}, writable(levels));
  for (float& level : levels.values) level = std::log(std::max(level, 1e-10F)) / std::log(10.0F);
  const float lowest = *std::max_element(levels.values.begin(), levels.values.end()) - kDecades;
  for (float& level : levels.values) level = (std::max(level, lowest) + 4) / 4;
  return levels;
}

}  // namespace pyasr::whisper
