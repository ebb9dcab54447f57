// A linear layer whose weights, and whose inputs as they come, are rounded to bytes. Results are off by about 2%.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/simd/buffer.h"
#include "pyasr/simd/byte_kernels.h"

namespace pyasr {

class ByteLayer {
 public:
  // `weights` is [output, input], with multiples of simd::kByteCols and simd::kRun.
  ByteLayer(Matrix<const float> weights, Span<const float> bias, const simd::ByteKernels& kernels);

  int64_t outputs() const { return static_cast<int64_t>(bias_.size()); }
  void apply(Matrix<const float> rows, Matrix<float> out) const;

 private:
  const simd::ByteKernels& kernels_;
  int64_t runs_;
  std::vector<simd::RightRun, simd::LineAllocator<simd::RightRun>> panels_;  // [panel][run]
  std::vector<float> bias_;
};

}  // namespace pyasr
