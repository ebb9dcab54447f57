#include "pyasr/neural/tdnn.h"

#include <algorithm>

#include "pyasr/neural/activations.h"

namespace pyasr {
namespace {

constexpr int64_t kTaps = 3;

FloatLayer layer_of(Matrix<const float> weights) {
  require(weights.rows > 1 && weights.cols > 0, "a layer of the network is empty");
  const int64_t inputs = weights.rows - 1;
  return {view(transposed(weights.slice(0, inputs))), {weights[inputs], weights.cols}};
}

// Beyond either end are zeros.
void splice(Matrix<float> rows, int64_t dilation, Matrix<float> out) {
  for (int64_t t = 0; t < rows.rows; ++t) {
    for (int64_t tap = 0; tap < kTaps; ++tap) {
      const int64_t from = t + (tap - 1) * dilation;
      float* to = out[t] + tap * rows.cols;
      if (from >= 0 && from < rows.rows) {
        std::copy_n(rows[from], rows.cols, to);
      } else {
        std::fill_n(to, rows.cols, 0.0F);
      }
    }
  }
}

}  // namespace

Tdnn::Tdnn(const std::vector<Matrix<const float>>& weights, std::vector<int32_t> dilations)
    : dilations_(std::move(dilations)) {
  require(weights.size() == dilations_.size() + 2 && dilations_.size() <= kMostDilations &&
              all_within(Span<const int32_t>(dilations_), 1, kWidestDilation + 1),
          "the dilations of the network");
  for (const Matrix<const float>& each : weights) layers_.push_back(layer_of(each));
  const int64_t width = layers_.front().outputs();
  const auto fits = [&](const FloatLayer& each) { return each.inputs() == kTaps * width && each.outputs() == width; };
  require(std::all_of(layers_.begin() + 1, layers_.end() - 1, fits) && layers_.back().inputs() == width,
          "the layers of the network");
}

Frames Tdnn::apply(Matrix<const float> rows) const {
  const int64_t width = layers_.front().outputs();
  const Scratch hidden(rows.rows, width), work(rows.rows, width), spliced(rows.rows, kTaps * width);
  layers_.front().apply(rows, hidden);
  for (size_t i = 0; i < dilations_.size(); ++i) {
    standardize_rows(hidden, work);
    splice(work, dilations_[i], spliced);
    layers_[i + 1].apply(spliced, work);
    for (float& value : work.flat()) value = std::max(value, 0.0F);
    add_rows(work, hidden);
  }
  standardize_rows(hidden, work);
  Frames result = zeros(rows.rows, outputs());
  layers_.back().apply(work, writable(result));
  return result;
}

}  // namespace pyasr
