// The kernels for AVX2 with FMA: 12 of its 16 registers hold sums.
#if defined(__x86_64__)
#define PYASR_VECTOR_BYTES 32
#define PYASR_PANEL_ROWS 6
#define PYASR_TILE_BLOCKS 1
#include "pyasr/simd/kernel_source.h"

constexpr pyasr::simd::Kernels pyasr::simd::kAvx2 = kernel_table("avx2");
#endif
