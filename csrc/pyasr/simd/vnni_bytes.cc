// Products of bytes for AVX-512 VNNI. The results are those of AVX2, bit for bit.
#if defined(__x86_64__)
#include <immintrin.h>

#include "pyasr/simd/byte_kernels.h"
#include "pyasr/simd/unroll.h"

namespace pyasr::simd {
namespace {

constexpr int kRows = 12, kPanels = 2;
static_assert(kPanels <= kMostPanels);

using Wholes = int32_t __attribute__((vector_size(64)));

void multiply(const ByteProduct& product) {
  __m512 totals[kRows][kPanels];
  PYASR_UNROLL for (int panel = 0; panel < kPanels; ++panel) {
    const __m512 bias = _mm512_loadu_ps(product.bias + kByteCols * panel);
    PYASR_UNROLL for (int row = 0; row < kRows; ++row) totals[row][panel] = bias;
  }
  const int64_t runs = product.runs;
  const LeftRun* left = product.left;
  for (const RightRun* right = product.right; right != product.right + runs; left += kRows, ++right) {
    __m512i sums[kRows][kPanels];
    PYASR_UNROLL for (int panel = 0; panel < kPanels; ++panel) {
      const __m512i start = _mm512_loadu_si512(right[panel * runs].starts);
      PYASR_UNROLL for (int row = 0; row < kRows; ++row) sums[row][panel] = start;
    }
    PYASR_UNROLL for (int group = 0; group < kRun / kByteGroup; ++group) {
      __m512i columns[kPanels];
      PYASR_UNROLL for (int panel = 0; panel < kPanels; ++panel) {
        columns[panel] = _mm512_loadu_si512(right[panel * runs].values[group]);
      }
      PYASR_UNROLL for (int row = 0; row < kRows; ++row) {
        int32_t four = 0;
        __builtin_memcpy(&four, left[row].values + kByteGroup * group, sizeof four);
        const __m512i factors = _mm512_set1_epi32(four);
        // With the intrinsic, gcc copies each sum to another register and back.
        PYASR_UNROLL for (int panel = 0; panel < kPanels; ++panel) {
          __asm__ volatile("vpdpbusd %2, %1, %0" : "+v"(sums[row][panel]) : "v"(factors), "v"(columns[panel]));
        }
      }
    }
    PYASR_UNROLL for (int row = 0; row < kRows; ++row) {
      PYASR_UNROLL for (int panel = 0; panel < kPanels; ++panel) {
        const __m512 scales = _mm512_loadu_ps(right[panel * runs].scales) * _mm512_set1_ps(left[row].scale);
        const __m512 whole = __builtin_convertvector(reinterpret_cast<Wholes>(sums[row][panel]), __m512);
        totals[row][panel] = _mm512_fmadd_ps(whole, scales, totals[row][panel]);
      }
    }
  }
  for (int64_t row = 0; row < product.rows; ++row) {
    float* out = product.out + row * product.out_step;
    _mm512_storeu_ps(out, totals[row][0]);
    if (product.panels > 1) _mm512_storeu_ps(out + kByteCols, totals[row][1]);
  }
}

}  // namespace

constexpr ByteKernels kVnniBytes = {"vnni", kRows, kPanels, round_row_avx2, multiply};

}  // namespace pyasr::simd
#endif
