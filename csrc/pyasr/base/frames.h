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

}  // namespace pyasr
