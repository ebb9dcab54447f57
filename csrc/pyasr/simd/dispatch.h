// The choice of an instruction set at run time.
#pragma once

#include <vector>

#include "pyasr/simd/byte_kernels.h"
#include "pyasr/simd/kernels.h"

namespace pyasr::simd {

// The paths that this processor can run, fastest first.
std::vector<const Kernels*> available_kernels();

// The fastest path, or the one that PYASR_VECTOR names when first called. Throws if that one is not available.
const Kernels& kernels();

// Those that go with a path and that this processor can run, fastest first. There may be none.
std::vector<const ByteKernels*> byte_kernels(const Kernels& path);

// The next multiple of kBlock.
inline int64_t padded(int64_t count) { return (count + kBlock - 1) / kBlock * kBlock; }

// A step for rows of `count` floats. An odd number of cache lines spreads the rows over the cache's sets.
inline int64_t odd_lines(int64_t count) { return padded(count) | kBlock; }

}  // namespace pyasr::simd
