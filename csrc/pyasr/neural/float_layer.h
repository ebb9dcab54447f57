// A linear layer in single precision.
#pragma once

#include "pyasr/neural/layer.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

class FloatLayer final : public Layer {
 public:
  FloatLayer(Matrix<const float> weights, Span<const float> bias, const simd::Kernels& kernels = simd::kernels());

 private:
  void multiply(StridedRows rows, Matrix<float> out) const override;

  const simd::Kernels* kernels_;
  simd::Buffer panels_;  // [panel][the bias, then each input][as many outputs as the registers hold]
};

}  // namespace pyasr
