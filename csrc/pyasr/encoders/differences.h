// What tuning changed in an encoder's published weights, at a byte a weight.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// `scales` has the size of a step in each row of the tensor.
inline void add_steps(Span<const int8_t> steps, Span<const float> scales, Span<float> tensor) {
  require(steps.size == tensor.size && scales.size > 0 && tensor.size % scales.size == 0,
          "a tuned tensor differs in shape from the published one");
  const int64_t cols = tensor.size / scales.size;
  for (int64_t row = 0; row < scales.size; ++row) {
    for (int64_t i = row * cols; i < (row + 1) * cols; ++i) tensor[i] += static_cast<float>(steps[i]) * scales[row];
  }
}

}  // namespace pyasr
