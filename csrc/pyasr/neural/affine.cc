#include "pyasr/neural/affine.h"

#include "pyasr/neural/byte_layer.h"
#include "pyasr/neural/float_layer.h"

namespace pyasr {

Matrix<const float> tensor(const TensorViews& tensors, const std::string& name) {
  const auto found = tensors.find(name);
  if (found == tensors.end()) throw std::invalid_argument("the tensor \"" + name + "\" is missing");
  return found->second;
}

Matrix<const float> tensor(const TensorViews& tensors, const std::string& name, int64_t rows, int64_t cols) {
  const Matrix<const float> found = tensor(tensors, name);
  if (found.rows != rows || found.cols != cols)
    throw std::invalid_argument("the tensor \"" + name + "\" has another shape");
  return found;
}

Affine::Affine(const TensorViews& tensors, const std::string& name, int64_t outputs, int64_t inputs, int64_t taps) {
  const Matrix<const float> given = tensor(tensors, name + ".weight", outputs, inputs * taps);
  weights_ = copy_of(given);
  for (int64_t output = 0; taps > 1 && output < outputs; ++output) {
    float* row = writable(weights_)[output];
    for (int64_t tap = 0; tap < taps; ++tap) {
      for (int64_t input = 0; input < inputs; ++input) row[tap * inputs + input] = given[output][input * taps + tap];
    }
  }
  const bool has_bias = tensors.count(name + ".bias") > 0;
  bias_ = (has_bias ? copy_of(tensor(tensors, name + ".bias", 1, outputs)) : zeros(1, outputs)).values;
}

Affine& Affine::scale(float factor) {
  for (float& weight : weights_.values) weight *= factor;
  for (float& value : bias_) value *= factor;
  return *this;
}

Affine& Affine::append(const Affine& other) {
  append_rows(view(other.weights_), weights_);
  bias_.insert(bias_.end(), other.bias_.begin(), other.bias_.end());
  return *this;
}

Affine& Affine::absorb_norm(const TensorViews& tensors, const std::string& name) {
  const float* gains = tensor(tensors, name + ".weight", 1, weights_.columns).data;
  const float* shifts = tensor(tensors, name + ".bias", 1, weights_.columns).data;
  for (int64_t output = 0; output < weights_.rows; ++output) {
    float* row = writable(weights_)[output];
    double sum = 0;
    for (int64_t input = 0; input < weights_.columns; ++input) {
      sum += row[input] * shifts[input];
      row[input] *= gains[input];
    }
    bias_[output] += static_cast<float>(sum);
  }
  return *this;
}

std::unique_ptr<const Layer> Affine::layer(Precision precision) const {
  const std::vector<const simd::ByteKernels*> bytes = simd::byte_kernels(simd::kernels());
  if (precision == Precision::kFloats || bytes.empty()) return std::make_unique<FloatLayer>(view(weights_), bias_);
  return std::make_unique<ByteLayer>(view(weights_), bias_, *bytes.front());
}

}  // namespace pyasr
