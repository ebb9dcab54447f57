#include "pyasr/neural/activations.h"

#include "pyasr/simd/denormals.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

void gelu(Matrix<float> rows) {
  const simd::FlushDenormals flush;
  simd::kernels().gelu(rows.data, rows.rows * rows.cols);
}

void gate(StridedRows values, StridedRows gates, Matrix<float> out) {
  require(values.rows == out.rows && gates.rows == out.rows && values.cols == out.cols && gates.cols == out.cols,
          "the values and their gates differ in shape");
  const simd::FlushDenormals flush;
  for (int64_t row = 0; row < out.rows; ++row) simd::kernels().gate(values[row], gates[row], out.cols, out[row]);
}

void softmax_rows(Matrix<float> rows) {
  for (int64_t row = 0; row < rows.rows; ++row) simd::kernels().softmax(rows[row], rows.cols);
}

void standardize_rows(StridedRows rows, Matrix<float> out) {
  require(out.rows == rows.rows && out.cols == rows.cols, "the output must have the input's shape");
  for (int64_t row = 0; row < rows.rows; ++row) simd::kernels().standardize(rows[row], rows.cols, out[row]);
}

void add_rows(StridedRows rows, Matrix<float> sums) {
  require(sums.rows == rows.rows && sums.cols == rows.cols, "the terms of a sum differ in shape");
  for (int64_t row = 0; row < rows.rows; ++row) {
    for (int64_t col = 0; col < rows.cols; ++col) sums[row][col] += rows[row][col];
  }
}

}  // namespace pyasr
