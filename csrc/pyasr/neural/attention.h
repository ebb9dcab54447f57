// Attention with several heads, in which every query sees every key.
#pragma once

#include "pyasr/neural/rows.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

// Each head has `head_size` columns of all four, a multiple of simd::kBlock. The queries are scaled already.
void attend(StridedRows queries, StridedRows keys, StridedRows values, int64_t head_size, Matrix<float> out,
            const simd::Kernels& kernels = simd::kernels());

}  // namespace pyasr
