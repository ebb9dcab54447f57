#include "pyasr/simd/dispatch.h"

#include <cstdlib>
#include <stdexcept>
#include <string>

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace pyasr::simd {
namespace {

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
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f")) paths.push_back(&kAvx512);
    paths.push_back(&kAvx2);
  }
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

const ByteKernels* byte_kernels(const Kernels& path) {
  if (&path == &kPlain) return nullptr;
#if defined(__x86_64__)
  return &kAvx2Bytes;
#elif defined(__aarch64__) && defined(__APPLE__)
  return &kNeonDotBytes;
#elif defined(__aarch64__) && defined(__linux__)
  return (getauxval(AT_HWCAP) & HWCAP_ASIMDDP) != 0 ? &kNeonDotBytes : nullptr;
#else
  return nullptr;
#endif
}

}  // namespace pyasr::simd
