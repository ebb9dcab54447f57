// Arrays of vectors stay in registers only if every loop over them is unrolled, and every function inlined.
#pragma once

#define PYASR_INLINE inline __attribute__((always_inline))
#define PYASR_UNROLL _Pragma("GCC unroll 16")
