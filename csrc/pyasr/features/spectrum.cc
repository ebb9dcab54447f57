#include "pyasr/features/spectrum.h"

#include <cmath>

namespace pyasr {

PowerSpectrum::PowerSpectrum(int samples) {
  while (size_ < samples) size_ *= 2;
  reversed_.assign(bins(), 0);
  for (int k = 0; k < bins(); ++k) {
    cosines_.push_back(static_cast<float>(std::cos(kFullTurn * k / size_)));
    sines_.push_back(static_cast<float>(std::sin(kFullTurn * k / size_)));
    reversed_[k] = reversed_[k / 2] / 2 + k % 2 * (bins() / 2);
  }
}

// A complex FFT, by decimation in frequency, of the samples taken as (real, imaginary) pairs.
void PowerSpectrum::transform_pairs(FrameLanes* signal) const {
  const int size = size_;
  for (int half = size / 2; half >= 2; half /= 2) {
    const int stride = size / (2 * half);
    for (int offset = 0; offset < half; offset += 2) {
      const FrameLanes cosine = FrameLanes{} + cosines_[offset * stride];
      const FrameLanes sine = FrameLanes{} + sines_[offset * stride];
      for (int first = offset; first < size; first += 2 * half) {
        FrameLanes* low = signal + first;
        FrameLanes* high = low + half;
        const FrameLanes real = low[0] - high[0];
        const FrameLanes imaginary = low[1] - high[1];
        low[0] += high[0];
        low[1] += high[1];
        high[0] = real * cosine + imaginary * sine;
        high[1] = imaginary * cosine - real * sine;
      }
    }
  }
}

void PowerSpectrum::compute(FrameLanes* signal, FrameLanes* power) const {
  transform_pairs(signal);
  // Bins k and -k give the spectra of the even and of the odd samples, and those the spectrum of all.
  for (int k = 0; k < bins(); ++k) {
    const FrameLanes* bin = signal + 2 * static_cast<int64_t>(reversed_[k]);
    const FrameLanes* mirror = signal + 2 * static_cast<int64_t>(reversed_[k == 0 ? 0 : bins() - k]);
    const FrameLanes odd_real = bin[1] + mirror[1];
    const FrameLanes odd_imaginary = mirror[0] - bin[0];
    const FrameLanes real = bin[0] + mirror[0] + odd_real * cosines_[k] + odd_imaginary * sines_[k];
    const FrameLanes imaginary = bin[1] - mirror[1] + odd_imaginary * cosines_[k] - odd_real * sines_[k];
    power[k] = 0.25F * (real * real + imaginary * imaginary);
  }
}

}  // namespace pyasr
