#include "pyasr/features/spectrum.h"

#include <cmath>

namespace pyasr {
namespace {

struct Complex {
  FrameLanes real;
  FrameLanes imaginary;
};

Complex load(const FrameLanes* pair) { return {pair[0], pair[1]}; }
void store(Complex value, FrameLanes* pair) {
  pair[0] = value.real;
  pair[1] = value.imaginary;
}

Complex operator+(Complex a, Complex b) { return {a.real + b.real, a.imaginary + b.imaginary}; }
Complex operator-(Complex a, Complex b) { return {a.real - b.real, a.imaginary - b.imaginary}; }
Complex operator*(Complex a, Complex b) {
  return {a.real * b.real - a.imaginary * b.imaginary, a.real * b.imaginary + a.imaginary * b.real};
}
Complex conjugate(Complex value) { return {value.real, -value.imaginary}; }
Complex times_minus_i(Complex value) { return {value.imaginary, -value.real}; }

// Two radix-2 steps in one, on four pairs that lie `gap` apart. turn(value, n) applies the n-th power of the twiddle.
template <class Turn>
void butterfly(FrameLanes* first, int64_t gap, Turn turn) {
  const Complex a = load(first), b = load(first + gap), c = load(first + 2 * gap), d = load(first + 3 * gap);
  const Complex even_sum = a + c, odd_sum = b + d;
  const Complex even_difference = a - c, odd_difference = times_minus_i(b - d);
  store(even_sum + odd_sum, first);
  store(turn(even_sum - odd_sum, 2), first + gap);
  store(turn(even_difference + odd_difference, 1), first + 2 * gap);
  store(turn(even_difference - odd_difference, 3), first + 3 * gap);
}

}  // namespace

PowerSpectrum::PowerSpectrum(int samples) {
  while (size_ < samples) size_ *= 2;
  for (int k = 0; k < size_ / 4 * 3; ++k) {
    twiddles_.push_back(FrameLanes{} + static_cast<float>(std::cos(kFullTurn * k / size_)));
    twiddles_.push_back(FrameLanes{} - static_cast<float>(std::sin(kFullTurn * k / size_)));
  }
  places_.assign(bins(), 0);
  for (int k = 1; k < bins(); ++k) places_[k] = places_[k / 2] / 2 + k % 2 * bins();
}

// A complex FFT, by decimation in frequency, of the samples taken as (real, imaginary) pairs.
void PowerSpectrum::transform_pairs(FrameLanes* signal) const {
  const int64_t size = size_;
  const FrameLanes* twiddles = twiddles_.data();
  int64_t span = size;
  for (; span >= 8; span /= 4) {
    const int64_t gap = span / 4;
    const int64_t stride = 2 * size / span;
    for (FrameLanes* block = signal; block < signal + size; block += span) {
      butterfly(block, gap, [](Complex value, int) { return value; });
      for (int64_t offset = 2; offset < gap; offset += 2) {
        butterfly(block + offset, gap,
                  [&](Complex value, int n) { return value * load(twiddles + n * offset * stride); });
      }
    }
  }
  if (span == 2) return;
  for (FrameLanes* block = signal; block < signal + size; block += 4) {
    const Complex a = load(block), b = load(block + 2);
    store(a + b, block);
    store(a - b, block + 2);
  }
}

void PowerSpectrum::compute(FrameLanes* signal, FrameLanes* power) const {
  transform_pairs(signal);
  const auto squared_half = [](Complex value) {
    return 0.25F * (value.real * value.real + value.imaginary * value.imaginary);
  };
  const int64_t count = bins();
  power[0] = (signal[0] + signal[1]) * (signal[0] + signal[1]);
  // Bins k and -k give the spectra of the even and of the odd samples, and those two bins of the whole.
  for (int64_t k = 1; k <= count / 2; ++k) {
    const Complex bin = load(signal + places_[k]);
    const Complex mirror = conjugate(load(signal + places_[count - k]));
    const Complex even = bin + mirror;
    const Complex odd = times_minus_i(bin - mirror) * load(&twiddles_[2 * k]);
    power[k] = squared_half(even + odd);
    power[count - k] = squared_half(even - odd);
  }
}

}  // namespace pyasr
