// Vectors of PYASR_VECTOR_BYTES bytes and their arithmetic, in the vector extensions of GCC and clang.
//
// Everything has internal linkage and no function of the standard library is called, so that no wide instruction
// can reach code that runs on every processor.
#pragma once

#include <cstdint>
#include <utility>

#include "pyasr/simd/unroll.h"

namespace pyasr::simd {
namespace {

using Floats = float __attribute__((vector_size(PYASR_VECTOR_BYTES)));
using Doubles = double __attribute__((vector_size(PYASR_VECTOR_BYTES)));
using Bits = uint32_t __attribute__((vector_size(PYASR_VECTOR_BYTES)));
using Ints = int32_t __attribute__((vector_size(PYASR_VECTOR_BYTES)));
constexpr int kWidth = sizeof(Floats) / sizeof(float);

PYASR_INLINE Floats load(const float* from) {
  Floats values;
  __builtin_memcpy(&values, from, sizeof values);
  return values;
}

PYASR_INLINE Doubles load(const double* from) {
  Doubles values;
  __builtin_memcpy(&values, from, sizeof values);
  return values;
}

PYASR_INLINE void store(double* to, Doubles values) { __builtin_memcpy(to, &values, sizeof values); }
PYASR_INLINE void store(float* to, Floats values) { __builtin_memcpy(to, &values, sizeof values); }
PYASR_INLINE Floats broadcast(float value) { return value - Floats{}; }
// Gives `b` if either is NaN.
PYASR_INLINE Floats larger(Floats a, Floats b) { return a > b ? a : b; }

// e^x for -87 < x <= 0, within 3e-7 plus the rounding of x, relatively.
PYASR_INLINE Floats exponential(Floats x) {
  constexpr float kLog2E = 1.44269504F;
  constexpr float kRounder = 12582912.0F;  // 1.5 * 2^23: adding it leaves the nearest integer in the low bits
  const Floats shifted = x * kLog2E + kRounder;
  const Floats f = x * kLog2E - (shifted - kRounder);
  const Floats power =
      ((((0.00132647F * f + 0.00967151F) * f + 0.05550734F) * f + 0.24022242F) * f + 0.69314698F) * f + 1.0F;
  return reinterpret_cast<Floats>(reinterpret_cast<Bits>(power) + (reinterpret_cast<Bits>(shifted) << 23));
}

// log x for normal x > 0: the exponent, and the series of 2 artanh((m - 1) / (m + 1)) for the mantissa.
PYASR_INLINE Floats logarithm(Floats x) {
  constexpr uint32_t kRootOfHalf = 0x3f3504f3;
  const Ints exponent = reinterpret_cast<Ints>(reinterpret_cast<Bits>(x) - kRootOfHalf) >> 23;
  const Floats m = reinterpret_cast<Floats>(reinterpret_cast<Bits>(x) - (reinterpret_cast<Bits>(exponent) << 23));
  const Floats s = (m - 1.0F) / (m + 1.0F);
  const Floats z = s * s;
  return s * (((2.0F / 7 * z + 2.0F / 5) * z + 2.0F / 3) * z + 2.0F) +
         __builtin_convertvector(exponent, Floats) * 0.69314718F;
}

// Lanes First, First + 1, ... of `a` and of `b` in turn.
template <int First, int... Lane>
PYASR_INLINE Floats interleave(Floats a, Floats b, std::integer_sequence<int, Lane...> /*lanes*/) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (First + Lane / 2 + Lane % 2 * kWidth)...);
#else
  return __builtin_shuffle(a, b, Ints{(First + Lane / 2 + Lane % 2 * kWidth)...});
#endif
}

PYASR_INLINE void transpose(Floats (&rows)[kWidth]) {
  constexpr auto kLanes = std::make_integer_sequence<int, kWidth>{};
  PYASR_UNROLL for (int done = 1; done < kWidth; done *= 2) {
    Floats next[kWidth];
    PYASR_UNROLL for (int i = 0; i < kWidth / 2; ++i) {
      next[2 * i] = interleave<0>(rows[i], rows[i + kWidth / 2], kLanes);
      next[2 * i + 1] = interleave<kWidth / 2>(rows[i], rows[i + kWidth / 2], kLanes);
    }
    PYASR_UNROLL for (int i = 0; i < kWidth; ++i) rows[i] = next[i];
  }
}

}  // namespace
}  // namespace pyasr::simd
