// Attention with several heads, in which every query sees every key.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/neural/rows.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {

// What is added to a key for its distance from the query (Shaw et al., Self-attention with relative position
// representations). Keys beyond either end of the table take that end's.
struct RelativeKeys {
  // A row for each distance, from `keys_before` the query onwards.
  RelativeKeys(Matrix<const float> table, int64_t keys_before);

  int64_t before, distances;
  Frames columns;  // the table transposed, and padded to whole blocks
};

// Each head has `head_size` columns of all four, a multiple of simd::kBlock. The queries are scaled already.
void attend(StridedRows queries, StridedRows keys, StridedRows values, int64_t head_size, Matrix<float> out,
            const simd::Kernels& kernels = simd::kernels(), const RelativeKeys* relative = nullptr);

}  // namespace pyasr
