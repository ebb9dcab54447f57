// The kernels for AVX-512: 24 of its 32 registers hold sums.
#if defined(__x86_64__)
#define PYASR_VECTOR_BYTES 64
#define PYASR_PANEL_ROWS 8
#define PYASR_TILE_BLOCKS 3
#include "pyasr/simd/kernel_source.h"

constexpr pyasr::simd::Kernels pyasr::simd::kAvx512 = kernel_table("avx512");
#endif
