// A linear layer whose weights, and whose inputs as they come, are rounded to bytes. Results are off by about 2%.
#pragma once

#include "pyasr/neural/layer.h"
#include "pyasr/simd/byte_kernels.h"

namespace pyasr {

class ByteLayer final : public Layer {
 public:
  // The outputs must be a multiple of simd::kByteCols, and the inputs of simd::kRun.
  ByteLayer(Matrix<const float> weights, Span<const float> bias, const simd::ByteKernels& kernels);

 private:
  void multiply(StridedRows rows, Matrix<float> out) const override;

  const simd::ByteKernels& kernels_;
  int64_t runs_;
  std::vector<simd::RightRun, simd::LineAllocator<simd::RightRun>> panels_;  // [panel][run]
  std::vector<float> bias_;
};

}  // namespace pyasr
