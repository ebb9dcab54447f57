// Matrices that own their values.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/model.h"

namespace pyasr {

inline Frames zeros(int64_t rows, int64_t columns) { return {rows, columns, std::vector<float>(rows * columns)}; }

inline Frames copy_of(Matrix<const float> rows) {
  return {rows.rows, rows.cols, {rows.flat().begin(), rows.flat().end()}};
}

inline Matrix<const float> view(const Frames& frames) { return {frames.values.data(), frames.rows, frames.columns}; }

inline Matrix<float> writable(Frames& frames) { return {frames.values.data(), frames.rows, frames.columns}; }

inline void append_rows(Matrix<const float> rows, Frames& frames) {
  require(rows.cols == frames.columns, "the rows differ in length");
  frames.values.insert(frames.values.end(), rows.flat().begin(), rows.flat().end());
  frames.rows += rows.rows;
}

inline Frames transposed(Matrix<const float> matrix) {
  Frames result = zeros(matrix.cols, matrix.rows);
  for (int64_t row = 0; row < matrix.rows; ++row) {
    for (int64_t col = 0; col < matrix.cols; ++col) writable(result)[col][row] = matrix[row][col];
  }
  return result;
}

}  // namespace pyasr
