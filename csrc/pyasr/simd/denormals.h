// Denormal numbers slow x86 arithmetic a hundredfold, and tiny posteriors produce them.
#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace pyasr::simd {

// While it lives, this thread treats denormals as zero. ARM handles them at full speed and is left alone.
class [[maybe_unused]] FlushDenormals {
 public:
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
#if defined(__x86_64__)
  FlushDenormals() { _mm_setcsr(saved_ | kFlushResults | kFlushInputs); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushResults = 0x8000, kFlushInputs = 0x40;
  unsigned saved_ = _mm_getcsr();
#else
  FlushDenormals() = default;
#endif
};

}  // namespace pyasr::simd
