// The kernels for NEON: 20 of its 32 registers hold sums.
#if defined(__aarch64__)
#define PYASR_VECTOR_BYTES 16
#define PYASR_PANEL_ROWS 5
#define PYASR_TILE_BLOCKS 1
#include "pyasr/simd/kernel_source.h"

constexpr pyasr::simd::Kernels pyasr::simd::kNeon = kernel_table("neon");
#endif
