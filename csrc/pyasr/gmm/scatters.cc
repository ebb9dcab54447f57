#include "pyasr/gmm/scatters.h"

#include <algorithm>

#include "pyasr/simd/buffer.h"
#include "pyasr/simd/denormals.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

// With each frame's products x[i] x[j], j <= i, laid in a row, all scatters are one product: weights' * rows.
std::vector<double> weighted_scatters(Matrix<const float> x, Matrix<const float> weights) {
  require(x.rows == weights.rows, "the vectors and their weights differ in number");
  constexpr int64_t kFramesAtOnce = 64;
  constexpr int64_t kFramesInFloats = 16 * kFramesAtOnce;
  const simd::Kernels& kernels = simd::kernels();
  const simd::FlushDenormals flush;
  const int64_t size = x.cols;
  const int64_t cols = simd::padded(size * (size + 1) / 2);
  const int64_t step = simd::odd_lines(cols + simd::kBlock);
  simd::Buffer frame(size + simd::kBlock, 0.0F), products(kFramesAtOnce * step, 0.0F), partial(weights.cols * cols);
  std::vector<double> totals(partial.size());
  for (int64_t first = 0; first < x.rows; first += kFramesAtOnce) {
    const int64_t count = std::min(kFramesAtOnce, x.rows - first);
    for (int64_t t = 0; t < count; ++t) {
      std::copy_n(x[first + t], size, frame.data());
      kernels.outer_triangle(frame.data(), size, &products[t * step]);
    }
    kernels.multiply({{weights[first], 1, weights.cols},
                      {products.data(), step},
                      {partial.data(), cols},
                      {weights.cols, count, cols},
                      first % kFramesInFloats != 0});
    if ((first + count) % kFramesInFloats == 0 || first + count == x.rows) {
      kernels.add_to_doubles(partial.data(), weights.cols * cols, totals.data());
    }
  }
  std::vector<double> scatters(weights.cols * size * size);
  for (int64_t d = 0; d < weights.cols; ++d) {
    const Matrix<double> scatter{scatters.data() + d * size * size, size, size};
    const double* total = totals.data() + d * cols;
    for (int64_t i = 0; i < size; ++i) {
      for (int64_t j = 0; j <= i; ++j) scatter[i][j] = scatter[j][i] = *total++;
    }
  }
  return scatters;
}

}  // namespace pyasr
