// Scratch memory for the kernels.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace pyasr::simd {

// Aligns to cache lines, so that no vector straddles two, and leaves new elements uninitialized.
template <class T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  LineAllocator() = default;
  template <class U>
  LineAllocator(const LineAllocator<U>& /*other*/) {}

  T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
  void deallocate(T* memory, size_t /*count*/) { ::operator delete(memory, kLine); }
  void construct(T* /*element*/) {}
  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

using Buffer = std::vector<float, LineAllocator<float>>;

}  // namespace pyasr::simd
