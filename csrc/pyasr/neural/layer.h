// A linear layer, whichever numbers it multiplies.
#pragma once

#include "pyasr/neural/rows.h"

namespace pyasr {

// Immutable, so threads may share one. A row's result does not depend on the rows beside it.
class Layer {
 public:
  virtual ~Layer() = default;

  int64_t inputs() const { return inputs_; }
  int64_t outputs() const { return outputs_; }
  // out = rows weights' + bias
  void apply(StridedRows rows, Matrix<float> out) const {
    require(rows.cols == inputs_ && out.rows == rows.rows && out.cols == outputs_, "the shapes do not fit the layer");
    multiply(rows, out);
  }

 protected:
  // `weights` is [output][input].
  Layer(Matrix<const float> weights, Span<const float> bias) : inputs_(weights.cols), outputs_(weights.rows) {
    require(inputs_ > 0 && bias.size == outputs_, "a layer needs inputs, and a bias for each output");
  }

 private:
  virtual void multiply(StridedRows rows, Matrix<float> out) const = 0;

  int64_t inputs_, outputs_;
};

}  // namespace pyasr
