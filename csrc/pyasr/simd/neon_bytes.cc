// Products of bytes for NEON with its dot products.
#if defined(__aarch64__)
#include <arm_neon.h>

#include "pyasr/simd/byte_kernels.h"
#include "pyasr/simd/unroll.h"

namespace pyasr::simd {
namespace {

constexpr int kRows = 5, kVectors = kByteCols / 4;

void round_row(const float* values, int64_t runs, int64_t step, LeftRun* out) {
  for (; runs > 0; --runs, values += kRun, out += step) {
    float32x4_t peaks = vdupq_n_f32(0), squares = peaks;
    PYASR_UNROLL for (int i = 0; i < kRun; i += 4) {
      const float32x4_t x = vld1q_f32(values + i);
      peaks = vmaxq_f32(peaks, vabsq_f32(x));
      squares = vfmaq_f32(squares, x, x);
    }
    const float by_peak = vmaxvq_f32(peaks) * (1 / kLargestLeft);
    const float by_length = __builtin_sqrtf(vaddvq_f32(squares)) * (1 / kLongestLeft);
    out->scale = (by_peak > by_length ? by_peak : by_length) + 1e-30F;
    const float inverse = 1 / out->scale;
    PYASR_UNROLL for (int i = 0; i < kRun; i += 8) {
      const int16x4_t low = vqmovn_s32(vcvtnq_s32_f32(vld1q_f32(values + i) * inverse));
      const int16x4_t high = vqmovn_s32(vcvtnq_s32_f32(vld1q_f32(values + i + 4) * inverse));
      vst1_u8(out->values + i, vreinterpret_u8_s8(vqmovn_s16(vcombine_s16(low, high))));
    }
  }
}

template <int Group>
PYASR_INLINE void add_group(const int8x16_t (&factors)[kRows], const int8_t* columns,
                            int32x4_t (&sums)[kRows][kVectors]) {
  PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
    const int8x16_t own = vld1q_s8(columns + kByteGroup * (kByteCols * Group + 4 * v));
    PYASR_UNROLL for (int row = 0; row < kRows; ++row) sums[row][v] =
        vdotq_laneq_s32(sums[row][v], own, factors[row], Group);
  }
}

void multiply(const ByteProduct& product) {
  float totals[kRows][kByteCols];
  for (float* row : totals) __builtin_memcpy(row, product.bias, sizeof totals[0]);
  const LeftRun* left = product.left;
  for (const RightRun* right = product.right; right != product.right + product.runs; left += kRows, ++right) {
    int32x4_t sums[kRows][kVectors] = {};
    for (int first = 0; first < kRun; first += 4 * kByteGroup) {
      int8x16_t factors[kRows];
      PYASR_UNROLL for (int row = 0; row < kRows; ++row) factors[row] =
          vreinterpretq_s8_u8(vld1q_u8(left[row].values + first));
      const int8_t* columns = reinterpret_cast<const int8_t*>(right->values) + kByteCols * first;
      add_group<0>(factors, columns, sums);
      add_group<1>(factors, columns, sums);
      add_group<2>(factors, columns, sums);
      add_group<3>(factors, columns, sums);
    }
    PYASR_UNROLL for (int row = 0; row < kRows; ++row) {
      PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
        const float32x4_t scales = vld1q_f32(right->scales + 4 * v) * left[row].scale;
        float* own = totals[row] + 4 * v;
        vst1q_f32(own, vfmaq_f32(vld1q_f32(own), vcvtq_f32_s32(sums[row][v]), scales));
      }
    }
  }
  for (int64_t row = 0; row < product.rows; ++row)
    __builtin_memcpy(product.out + row * product.out_step, totals[row], sizeof totals[0]);
}

}  // namespace

constexpr ByteKernels kNeonDotBytes = {"neon", kRows, 1, round_row, multiply};

}  // namespace pyasr::simd
#endif
