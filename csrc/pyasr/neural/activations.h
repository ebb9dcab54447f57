// What a network does between its matrix products, a row at a time.
#pragma once

#include "pyasr/neural/rows.h"

namespace pyasr {

// In place, within 1e-6.
void gelu(Matrix<float> rows);
// out = values / (1 + e^-gates). With the values as their own gates, this is the swish.
void gate(StridedRows values, StridedRows gates, Matrix<float> out);
void softmax_rows(Matrix<float> rows);
// A layer norm with no gain or bias.
void standardize_rows(StridedRows rows, Matrix<float> out);
// sums += rows
void add_rows(StridedRows rows, Matrix<float> sums);

}  // namespace pyasr
