// Matrix products in bytes, for the processors that make them faster than products of floats.
//
// Each run of kRun factors has a scale of its own, which also bounds its length as a vector. So its products add up
// exactly within 16 bits, and every path gives the same integers. The rule of kernels.h holds: no function is defined.
#pragma once

#include <cstdint>

namespace pyasr::simd {

inline constexpr int kRun = 64;
inline constexpr int kByteCols = 16;  // of a panel
inline constexpr int kByteGroup = 4;  // factors of one column that lie together; its first two and last two add apart
// The greatest length of a run of the left factor, and of either half of a column's. Rounding adds under 3 to each.
inline constexpr float kLongestLeft = 212, kLongestRight = 149;
inline constexpr float kLargestLeft = 127, kLargestRight = 63;

struct LeftRun {
  uint8_t values[kRun];  // plus 128 on x86, whose products want one factor with no sign
  float scale;
};

struct RightRun {
  int8_t values[kRun / kByteGroup][kByteCols][kByteGroup];
  int16_t starts[kByteCols][2];  // of each half's sum: what undoes an offset of 128, modulo 2^16
  float scales[kByteCols];
};

struct ByteKernels {
  const char* name;
  int rows;  // that `multiply` takes at once
  // Writes to out[0], out[rows], out[2 * rows] and so on.
  void (*round_row)(const float* values, int64_t runs, LeftRun* out);
  // out[row][col] += the sum over the runs, for one panel. `left` is [run][row].
  void (*multiply)(const LeftRun* left, const RightRun* right, int64_t runs, float* out);
};

extern const ByteKernels kAvx2Bytes, kNeonDotBytes;

}  // namespace pyasr::simd
