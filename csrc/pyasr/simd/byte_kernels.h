// Matrix products in bytes, for the processors that make them faster than products of floats.
//
// Each run of kRun factors has a scale of its own, which also bounds its length as a vector. So its products add up
// exactly within 16 bits, and every path gives the same integers. The rule of kernels.h holds: no function is defined.
#pragma once

#include <cstdint>

namespace pyasr::simd {

inline constexpr int kRun = 64;
inline constexpr int kByteCols = 16;   // of a panel
inline constexpr int kMostPanels = 2;  // that a kernel reads at once
inline constexpr int kByteGroup = 4;   // factors of one column that lie together; its first two and last two add apart
// The greatest length of a run of the left factor, and of either half of a column's. Rounding adds under 3 to each.
inline constexpr float kLongestLeft = 212, kLongestRight = 149;
inline constexpr float kLargestLeft = 127, kLargestRight = 63;

struct LeftRun {
  uint8_t values[kRun];  // plus 128 on x86, whose products want one factor with no sign
  float scale;
};

struct RightRun {
  int8_t values[kRun / kByteGroup][kByteCols][kByteGroup];
  int32_t starts[kByteCols];          // of each column's sum: what undoes an offset of 128
  int16_t half_starts[kByteCols][2];  // the same for each half's, modulo 2^16
  float scales[kByteCols];
};

// out[row][col] = bias[col] + the sum over the runs. A kernel reads all the rows and panels that it takes at once.
struct ByteProduct {
  const LeftRun* left;    // [run][row]
  const RightRun* right;  // [panel][run]
  int64_t runs;
  const float* bias;
  float* out;
  int64_t out_step;
  int64_t rows, panels;  // that are written
};

struct ByteKernels {
  const char* name;
  int rows, panels;  // that `multiply` takes at once
  // Writes to out[0], out[step], out[2 * step] and so on.
  void (*round_row)(const float* values, int64_t runs, int64_t step, LeftRun* out);
  void (*multiply)(const ByteProduct& product);
};

extern const ByteKernels kVnniBytes, kAvx2Bytes, kNeonDotBytes;

// Both kernels for x86 round with it, so that they agree.
void round_row_avx2(const float* values, int64_t runs, int64_t step, LeftRun* out);

}  // namespace pyasr::simd
