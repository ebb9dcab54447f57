// A linear layer's weights while they are being put together from published tensors.
#pragma once

#include <map>
#include <memory>

#include "pyasr/base/frames.h"
#include "pyasr/neural/layer.h"

namespace pyasr {

// By name, and laid out as formats/safetensors.h lays them out.
using TensorViews = std::map<std::string, Matrix<const float>>;

// Throws std::invalid_argument unless it is there, with this shape where one is given.
Matrix<const float> tensor(const TensorViews& tensors, const std::string& name);
Matrix<const float> tensor(const TensorViews& tensors, const std::string& name, int64_t rows, int64_t cols);

enum class Precision : uint8_t { kFloats, kBytesIfFaster };

class Affine {
 public:
  // From NAME.weight, and NAME.bias if there is one. A convolution with several `taps` becomes a matrix over
  // neighbouring frames laid end to end.
  Affine(const TensorViews& tensors, const std::string& name, int64_t outputs, int64_t inputs, int64_t taps = 1);

  Affine& scale(float factor);
  // The other's outputs follow its own.
  Affine& append(const Affine& other);
  // Takes over the gain and bias of the layer norm before it.
  Affine& absorb_norm(const TensorViews& tensors, const std::string& name);

  std::unique_ptr<const Layer> layer(Precision precision) const;

 private:
  Frames weights_;  // [output][input]
  std::vector<float> bias_;
};

}  // namespace pyasr
