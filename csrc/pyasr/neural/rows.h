// Rows of floats, as the layers of a network pass them on.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/simd/buffer.h"

namespace pyasr {

// Rows that begin `step` floats apart. They may have gaps between them, or overlap as a convolution's inputs do.
struct StridedRows {
  const float* data;
  int64_t rows, cols, step;

  StridedRows(const float* first, int64_t count, int64_t width, int64_t distance)
      : data(first), rows(count), cols(width), step(distance) {}
  template <class T>
  StridedRows(Matrix<T> matrix) : StridedRows(matrix.data, matrix.rows, matrix.cols, matrix.cols) {}

  const float* operator[](int64_t row) const { return data + row * step; }
};

// A matrix that owns its memory, and leaves it uninitialized.
class Scratch : public Matrix<float> {
 public:
  Scratch(int64_t count, int64_t width) : Matrix{nullptr, count, width}, values_(count * width) {
    data = values_.data();
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

 private:
  simd::Buffer values_;
};

}  // namespace pyasr
