#include "pyasr/neural/byte_layer.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

using simd::kByteCols;
using simd::kByteGroup;
using simd::kRun;

constexpr int64_t kCachedBytes = 128 << 10;  // of the left factor, which every panel passes over

void round_column(const float* values, int col, simd::RightRun& run) {
  std::array<float, kByteGroup> peaks{}, squares{};
  for (int first = 0; first < kRun; first += kByteGroup) {
    for (int i = 0; i < kByteGroup; ++i) {
      peaks[i] = std::max(peaks[i], std::abs(values[first + i]));
      squares[i] += values[first + i] * values[first + i];
    }
  }
  const float longest = std::sqrt(std::max(squares[0] + squares[1], squares[2] + squares[3]));
  require(std::isfinite(squares[0] + squares[1] + squares[2] + squares[3]), "a weight is not finite");
  const float peak = *std::max_element(peaks.begin(), peaks.end());
  run.scales[col] = std::max({peak / simd::kLargestRight, longest / simd::kLongestRight, 1e-30F});
  const float inverse = 1 / run.scales[col];
  std::array<int32_t, kByteGroup> sums{};
  for (int first = 0; first < kRun; first += kByteGroup) {
    for (int i = 0; i < kByteGroup; ++i) {
      const int32_t whole = static_cast<int32_t>(values[first + i] * inverse + 64.5F) - 64;  // NOLINT: never negative
      run.values[first / kByteGroup][col][i] = static_cast<int8_t>(whole);
      sums[i] += whole;
    }
  }
  run.starts[col] = -128 * (sums[0] + sums[1] + sums[2] + sums[3]);
  run.half_starts[col][0] = static_cast<int16_t>(-128 * (sums[0] + sums[1]));
  run.half_starts[col][1] = static_cast<int16_t>(-128 * (sums[2] + sums[3]));
}

}  // namespace

ByteLayer::ByteLayer(Matrix<const float> weights, Span<const float> bias, const simd::ByteKernels& kernels)
    : Layer(weights, bias), kernels_(kernels), runs_(weights.cols / kRun), bias_(bias.begin(), bias.end()) {
  require(inputs() % kRun == 0 && outputs() % kByteCols == 0,
          "a layer of bytes needs a multiple of 64 inputs and of 16 outputs");
  const int64_t panels = outputs() / kByteCols + simd::kMostPanels - 1;  // a kernel may read past the last
  panels_.assign(panels * runs_, {});
  bias_.resize(panels * kByteCols);
  for (int64_t output = 0; output < weights.rows; ++output) {
    for (int64_t run = 0; run < runs_; ++run) {
      round_column(weights[output] + run * kRun, static_cast<int>(output % kByteCols),
                   panels_[output / kByteCols * runs_ + run]);
    }
  }
}

void ByteLayer::multiply(StridedRows rows, Matrix<float> out) const {
  const simd::FlushDenormals flush;
  const int64_t height = kernels_.rows, panels = out.cols / kByteCols;
  const int64_t block = std::max<int64_t>(kCachedBytes / (height * rows.cols), 1) * height;
  std::vector<simd::LeftRun> left(std::min(block, (rows.rows + height - 1) / height * height) * runs_);
  for (int64_t first = 0; first < rows.rows; first += block) {
    const int64_t count = std::min(block, rows.rows - first);
    for (int64_t row = 0; row < count; ++row) {
      kernels_.round_row(rows[first + row], runs_, height, &left[(row - row % height) * runs_ + row % height]);
    }
    for (int64_t panel = 0; panel < panels; panel += kernels_.panels) {
      const int64_t col = panel * kByteCols;
      for (int64_t top = 0; top < count; top += height) {
        kernels_.multiply({&left[top * runs_], &panels_[panel * runs_], runs_, &bias_[col], out[first + top] + col,
                           out.cols, std::min(height, count - top),
                           std::min<int64_t>(kernels_.panels, panels - panel)});
      }
    }
  }
}

}  // namespace pyasr
