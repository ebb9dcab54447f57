#include "pyasr/encoders/reduction.h"

#include <algorithm>
#include <cmath>

namespace pyasr {

Reduction::Reduction(Matrix<const float> matrix, double step)
    : layer_(view(transposed(matrix)), std::vector<float>(matrix.cols)), step_(step) {
  require(step > 0 && std::isfinite(step), "the frame shifts must be above 0");
}

Frames Reduction::frames(Matrix<const float> cepstra, Matrix<const Half> states) const {
  const Scratch wide(states.rows, states.cols), reduced(states.rows, layer_.outputs());
  std::transform(states.flat().begin(), states.flat().end(), wide.data, [](Half value) { return to_float(value); });
  layer_.apply(wide, reduced);
  Frames result = zeros(states.rows > 0 ? cepstra.rows : 0, cepstra.cols + reduced.cols);
  for (int64_t t = 0; t < result.rows; ++t) {
    const double place = std::clamp((t + 0.5) * step_ - 0.5, 0.0, static_cast<double>(states.rows - 1));
    const float *before = reduced[static_cast<int64_t>(place)],
                *after = reduced[static_cast<int64_t>(std::ceil(place))];
    const auto share = static_cast<float>(place - std::floor(place));
    float* rest = std::copy_n(cepstra[t], cepstra.cols, writable(result)[t]);
    for (int64_t d = 0; d < reduced.cols; ++d) rest[d] = before[d] + share * (after[d] - before[d]);
  }
  return result;
}

}  // namespace pyasr
