// Products of bytes for AVX2. Sums stay in 16 bits for a whole run, which halves the multiplications.
#if defined(__x86_64__)
#include <immintrin.h>

#include "pyasr/simd/byte_kernels.h"
#include "pyasr/simd/unroll.h"

namespace pyasr::simd {
namespace {

constexpr int kRows = 6, kVectors = kByteCols / 8;

template <class Combine>
PYASR_INLINE float across(__m256 lanes, Combine combine) {
  __m128 part = combine(_mm256_castps256_ps128(lanes), _mm256_extractf128_ps(lanes, 1));
  part = combine(part, _mm_movehl_ps(part, part));
  return _mm_cvtss_f32(combine(part, _mm_movehdup_ps(part)));
}

void multiply(const ByteProduct& product) {
  float totals[kRows][kByteCols];
  for (float* row : totals) __builtin_memcpy(row, product.bias, sizeof totals[0]);
  const LeftRun* left = product.left;
  for (const RightRun* right = product.right; right != product.right + product.runs; left += kRows, ++right) {
    __m256i sums[kRows][kVectors];
    PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
      const __m256i start = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(right->half_starts[8 * v]));
      PYASR_UNROLL for (int row = 0; row < kRows; ++row) sums[row][v] = start;
    }
    PYASR_UNROLL for (int group = 0; group < kRun / kByteGroup; ++group) {
      __m256i columns[kVectors];
      PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
        columns[v] = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(right->values[group][8 * v]));
      }
      PYASR_UNROLL for (int row = 0; row < kRows; ++row) {
        int32_t four = 0;
        __builtin_memcpy(&four, left[row].values + kByteGroup * group, sizeof four);
        const __m256i factors = _mm256_set1_epi32(four);
        PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
          sums[row][v] = _mm256_add_epi16(sums[row][v], _mm256_maddubs_epi16(factors, columns[v]));
          // Or the compiler would reorder these exact sums, and run out of registers.
          __asm__ volatile("" : "+x"(sums[row][v]));
        }
      }
    }
    PYASR_UNROLL for (int row = 0; row < kRows; ++row) {
      PYASR_UNROLL for (int v = 0; v < kVectors; ++v) {
        const __m256 whole = _mm256_cvtepi32_ps(_mm256_madd_epi16(sums[row][v], _mm256_set1_epi16(1)));
        const __m256 scales = _mm256_loadu_ps(right->scales + 8 * v) * _mm256_set1_ps(left[row].scale);
        float* own = totals[row] + 8 * v;
        _mm256_storeu_ps(own, _mm256_fmadd_ps(whole, scales, _mm256_loadu_ps(own)));
      }
    }
  }
  for (int64_t row = 0; row < product.rows; ++row)
    __builtin_memcpy(product.out + row * product.out_step, totals[row], sizeof totals[0]);
}

}  // namespace

void round_row_avx2(const float* values, int64_t runs, int64_t step, LeftRun* out) {
  for (; runs > 0; --runs, values += kRun, out += step) {
    __m256 peaks = _mm256_setzero_ps(), squares = peaks;
    PYASR_UNROLL for (int i = 0; i < kRun; i += 8) {
      const __m256 x = _mm256_loadu_ps(values + i);
      peaks = _mm256_max_ps(peaks, _mm256_andnot_ps(_mm256_set1_ps(-0.0F), x));
      squares = _mm256_fmadd_ps(x, x, squares);
    }
    const float by_peak = across(peaks, [](__m128 a, __m128 b) { return _mm_max_ps(a, b); }) * (1 / kLargestLeft);
    const float sum = across(squares, [](__m128 a, __m128 b) { return _mm_add_ps(a, b); });
    const float by_length = _mm_cvtss_f32(_mm_sqrt_ss(_mm_set_ss(sum))) * (1 / kLongestLeft);
    out->scale = (by_peak > by_length ? by_peak : by_length) + 1e-30F;
    const __m256 inverse = _mm256_set1_ps(1 / out->scale);
    PYASR_UNROLL for (int i = 0; i < kRun; i += 32) {
      __m256i whole[4];
      PYASR_UNROLL for (int v = 0; v < 4; ++v) whole[v] =
          _mm256_cvtps_epi32(_mm256_loadu_ps(values + i + 8 * v) * inverse);
      const __m256i mixed =
          _mm256_packs_epi16(_mm256_packs_epi32(whole[0], whole[1]), _mm256_packs_epi32(whole[2], whole[3]));
      const __m256i bytes = _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out->values + i), bytes ^ _mm256_set1_epi8(-128));
    }
  }
}

constexpr ByteKernels kAvx2Bytes = {"avx2", kRows, 1, round_row_avx2, multiply};

}  // namespace pyasr::simd
#endif
