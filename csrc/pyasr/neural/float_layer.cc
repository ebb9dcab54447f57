#include "pyasr/neural/float_layer.h"

#include <algorithm>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

constexpr int64_t kRowsAtOnce = 120;         // a whole number of tiles on every path
constexpr int64_t kCachedWeights = 6 << 10;  // floats that stay in the first cache while the rows pass over them

}  // namespace

FloatLayer::FloatLayer(Matrix<const float> weights, Span<const float> bias, const simd::Kernels& kernels)
    : Layer(weights, bias), kernels_(&kernels) {
  const int64_t width = kernels.wide_lanes, panel_size = (1 + inputs()) * width;
  panels_.assign((outputs() + width - 1) / width * panel_size, 0.0F);
  for (int64_t output = 0; output < outputs(); ++output) {
    float* column = &panels_[output / width * panel_size + output % width];
    column[0] = bias[output];
    for (int64_t input = 0; input < inputs(); ++input) column[(1 + input) * width] = weights[output][input];
  }
}

void FloatLayer::multiply(StridedRows rows, Matrix<float> out) const {
  const simd::FlushDenormals flush;
  const int64_t width = kernels_->wide_lanes, depth = kCachedWeights / width;
  const Scratch sums(kRowsAtOnce, width);
  for (int64_t first = 0; first < rows.rows; first += kRowsAtOnce) {
    const int64_t count = std::min(kRowsAtOnce, rows.rows - first);
    for (int64_t col = 0; col < out.cols; col += width) {
      const int64_t cols = std::min(width, out.cols - col);
      const float* panel = &panels_[col * (1 + inputs())];
      for (int64_t input = 0; input < inputs(); input += depth) {
        kernels_->multiply({{rows[first] + input, rows.step, 1},
                            {panel + (1 + input) * width, width},
                            {sums.data, width},
                            {count, std::min(depth, inputs() - input), simd::padded(cols)},
                            input > 0});
      }
      for (int64_t row = 0; row < count; ++row) {
        for (int64_t i = 0; i < cols; ++i) out[first + row][col + i] = sums[row][i] + panel[i];
      }
    }
  }
}

}  // namespace pyasr
