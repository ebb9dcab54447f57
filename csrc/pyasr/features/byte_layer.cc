#include "pyasr/features/byte_layer.h"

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
constexpr int kMostRows = 8;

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
  run.starts[col][0] = static_cast<int16_t>(-128 * (sums[0] + sums[1]));
  run.starts[col][1] = static_cast<int16_t>(-128 * (sums[2] + sums[3]));
}

}  // namespace

ByteLayer::ByteLayer(Matrix<const float> weights, Span<const float> bias, const simd::ByteKernels& kernels)
    : kernels_(kernels), runs_(weights.cols / kRun), bias_(bias.begin(), bias.end()) {
  require(runs_ > 0 && weights.cols % kRun == 0 && weights.rows % kByteCols == 0 && bias.size == weights.rows,
          "a layer of bytes needs a multiple of 64 inputs, a multiple of 16 outputs, and a bias for each");
  panels_.resize(weights.rows / kByteCols * runs_);
  for (int64_t output = 0; output < weights.rows; ++output) {
    for (int64_t run = 0; run < runs_; ++run) {
      round_column(weights[output] + run * kRun, static_cast<int>(output % kByteCols),
                   panels_[output / kByteCols * runs_ + run]);
    }
  }
}

void ByteLayer::apply(Matrix<const float> rows, Matrix<float> out) const {
  require(rows.cols == runs_ * kRun && out.rows == rows.rows && out.cols == outputs(),
          "the shapes do not fit the layer");
  const simd::FlushDenormals flush;
  const int64_t height = kernels_.rows, block = std::max<int64_t>(kCachedBytes / (height * rows.cols), 1) * height;
  std::vector<simd::LeftRun> left(std::min(block, (rows.rows + height - 1) / height * height) * runs_);
  std::array<float, size_t{kMostRows} * kByteCols> tile{};
  for (int64_t first = 0; first < rows.rows; first += block) {
    const int64_t count = std::min(block, rows.rows - first);
    for (int64_t row = 0; row < count; ++row) {
      kernels_.round_row(rows[first + row], runs_, &left[(row - row % height) * runs_ + row % height]);
    }
    for (int64_t col = 0; col < out.cols; col += kByteCols) {
      for (int64_t top = 0; top < count; top += height) {
        for (int64_t row = 0; row < height; ++row) std::copy_n(&bias_[col], kByteCols, &tile[row * kByteCols]);
        kernels_.multiply(&left[top * runs_], &panels_[col / kByteCols * runs_], runs_, tile.data());
        for (int64_t row = 0; row < std::min(height, count - top); ++row) {
          std::copy_n(&tile[row * kByteCols], kByteCols, out[first + top + row] + col);
        }
      }
    }
  }
}

}  // namespace pyasr
