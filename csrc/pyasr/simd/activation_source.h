// The kernels of a neural encoder. kernel_source.h includes them, and its rules hold here.
#pragma once

#include "pyasr/simd/vector_math.h"

namespace pyasr::simd {
namespace {

constexpr float kFaint = -40.0F;  // e to this power is nothing beside 1, yet its products are no denormals

// The vector at `first`, with `filler` past `count`.
PYASR_INLINE Floats load_part(const float* values, int64_t first, int64_t count, float filler) {
  if (first + kWidth <= count) return load(values + first);
  Floats part = broadcast(filler);
  for (int64_t i = first; i < count; ++i) part[i - first] = values[i];
  return part;
}

PYASR_INLINE void store_part(float* values, int64_t first, int64_t count, Floats part) {
  if (first + kWidth <= count) return store(values + first, part);
  for (int64_t i = first; i < count; ++i) values[i] = part[i - first];
}

PYASR_INLINE float sum_of(Floats lanes) {
  float sum = 0;
  for (int lane = 0; lane < kWidth; ++lane) sum += lanes[lane];
  return sum;
}

// The normal distribution's tail is formula 26.2.17 of Abramowitz and Stegun.
void gelu(float* values, int64_t count) {
  for (int64_t first = 0; first < count; first += kWidth) {
    const Floats x = load_part(values, first, count, 0);
    const Floats size = larger(x, -x), t = 1.0F / (1.0F + 0.2316419F * size);
    const Floats series =
        t * (0.319381530F + t * (-0.356563782F + t * (1.781477937F + t * (-1.821255978F + t * 1.330274429F))));
    const Floats tail = 0.39894228F * series * exponential(larger(-0.5F * x * x, broadcast(kFaint)));
    store_part(values, first, count, larger(x, Floats{}) - size * tail);
  }
}

void softmax(float* values, int64_t count) {
  constexpr float kLowest = -3.0e38F;
  Floats peaks = broadcast(kLowest), sums = {};
  for (int64_t first = 0; first < count; first += kWidth)
    peaks = larger(load_part(values, first, count, kLowest), peaks);
  float peak = kLowest;
  for (int lane = 0; lane < kWidth; ++lane) peak = peaks[lane] > peak ? peaks[lane] : peak;
  for (int64_t first = 0; first < count; first += kWidth) {
    const Floats terms = exponential(larger(load_part(values, first, count, kLowest) - peak, broadcast(kFaint)));
    store_part(values, first, count, terms);
    sums += terms;
  }
  const float scale = 1 / sum_of(sums);
  for (int64_t i = 0; i < count; ++i) values[i] *= scale;
}

void standardize(const float* values, int64_t count, float* out) {
  constexpr float kEpsilon = 1.0e-5F;
  Floats sums = {}, squares = {};
  for (int64_t first = 0; first < count; first += kWidth) sums += load_part(values, first, count, 0);
  const float mean = sum_of(sums) / static_cast<float>(count);
  for (int64_t first = 0; first < count; first += kWidth) {
    const Floats centred = load_part(values, first, count, mean) - mean;
    squares += centred * centred;
  }
  const float scale = 1 / __builtin_sqrtf(sum_of(squares) / static_cast<float>(count) + kEpsilon);
  for (int64_t i = 0; i < count; ++i) out[i] = (values[i] - mean) * scale;
}

void gate(const float* values, const float* gates, int64_t count, float* out) {
  for (int64_t first = 0; first < count; first += kWidth) {
    const Floats x = load_part(gates, first, count, 0);
    const Floats small = exponential(larger(-larger(x, -x), broadcast(kFaint)));
    const Floats share = (x < 0 ? small : broadcast(1)) / (1.0F + small);
    store_part(out, first, count, load_part(values, first, count, 0) * share);
  }
}

void convolve_channels(const float* rows, const float* weights, int64_t taps, int64_t count, int64_t cols, float* out) {
  constexpr int kVectors = 4;
  for (int64_t t = 0; t < count; ++t) {
    for (int64_t col = 0; col < cols; col += kVectors * kWidth) {
      Floats sums[kVectors] = {};
      for (int64_t tap = 0; tap < taps; ++tap) {
        PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
          sums[v] += load(rows + (t + tap) * cols + col + v * kWidth) * load(weights + tap * cols + col + v * kWidth);
        }
      }
      PYASR_UNROLL for (int v = 0; v < kVectors; ++v) store(out + t * cols + col + v * kWidth, sums[v]);
    }
  }
}

}  // namespace
}  // namespace pyasr::simd
