#include "pyasr/simd/dispatch.h"

#include <cstdlib>
#include <stdexcept>
#include <string>

#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace pyasr::simd {
namespace {

#if defined(__x86_64__)
struct WideVectors {
  bool avx2 = false, avx512 = false, vnni = false;
};

// Those that the processor has, and whose registers the system saves. __builtin_cpu_supports finds none in Zig's DLLs.
WideVectors wide_vectors() {
  constexpr unsigned kSavesAvx = 0x6, kSavesAvx512 = 0xE6, kBasic = bit_OSXSAVE | bit_FMA;
  unsigned a = 0, b = 0, c = 0, d = 0, saved = 0;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || (c & kBasic) != kBasic) return {};
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0 || (b & bit_AVX2) == 0) return {};
  return {(saved & kSavesAvx) == kSavesAvx, (saved & kSavesAvx512) == kSavesAvx512 && (b & bit_AVX512F) != 0,
          (c & bit_AVX512VNNI) != 0};
}
#endif

const Kernels& choose(const char* setting) {
  const std::vector<const Kernels*> paths = available_kernels();
  const std::string wanted = setting == nullptr ? "" : setting;
  if (wanted.empty()) return *paths.front();
  std::string names;
  for (const Kernels* path : paths) {
    if (wanted == path->name) return *path;
    names += (names.empty() ? "" : ", ") + std::string(path->name);
  }
  throw std::invalid_argument("PYASR_VECTOR=" + wanted +
                              " is not a vector path that this processor can run: unset it, or use one of " + names);
}

}  // namespace

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> paths;
#if defined(__x86_64__)
  const WideVectors usable = wide_vectors();
  if (usable.avx512) paths.push_back(&kAvx512);
  if (usable.avx2) paths.push_back(&kAvx2);
#elif defined(__aarch64__)
  paths.push_back(&kNeon);
#endif
  paths.push_back(&kPlain);
  return paths;
}

const Kernels& kernels() {
  static const Kernels& chosen = choose(std::getenv("PYASR_VECTOR"));
  return chosen;
}

std::vector<const ByteKernels*> byte_kernels(const Kernels& path) {
  if (&path == &kPlain) return {};
#if defined(__x86_64__)
  if (&path == &kAvx512 && wide_vectors().vnni) return {&kVnniBytes, &kAvx2Bytes};
  return {&kAvx2Bytes};
#elif defined(__aarch64__) && defined(__APPLE__)
  return {&kNeonDotBytes};
#elif defined(__aarch64__) && defined(__linux__)
  if ((getauxval(AT_HWCAP) & HWCAP_ASIMDDP) == 0) return {};
  return {&kNeonDotBytes};
#else
  return {};
#endif
}

}  // namespace pyasr::simd
