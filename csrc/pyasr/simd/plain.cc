// The kernels for any processor: the compiler lowers the vectors to what its baseline has.
#define PYASR_VECTOR_BYTES 16
#define PYASR_PANEL_ROWS 2
#define PYASR_TILE_BLOCKS 1
#include "pyasr/simd/kernel_source.h"

constexpr pyasr::simd::Kernels pyasr::simd::kPlain = kernel_table("plain");
