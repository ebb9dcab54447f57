// The small network beside the Gaussians, a time-delay network: a projection, residual convolutions over time, and a
// linear output.
// pyasr/_model/layers.py trains it.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/neural/float_layer.h"

namespace pyasr {

inline constexpr int64_t kMostDilations = 32, kWidestDilation = 1000;

class Tdnn {
 public:
  // Each layer's weights are [input][output], with the bias as the last row. Each convolution has a dilation.
  Tdnn(const std::vector<Matrix<const float>>& weights, std::vector<int32_t> dilations);

  int64_t inputs() const { return layers_.front().inputs(); }
  int64_t outputs() const { return layers_.back().outputs(); }
  // For one utterance, with a row for each row.
  Frames apply(Matrix<const float> rows) const;

 private:
  std::vector<FloatLayer> layers_;
  std::vector<int32_t> dilations_;
};

}  // namespace pyasr
