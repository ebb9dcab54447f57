// Power spectra of several frames at once: each lane of a vector holds one frame, so the FFT needs no shuffles.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// The width that every x86-64 and ARM64 processor has.
inline constexpr int kFrameLanes = 4;
using FrameLanes = float __attribute__((vector_size(kFrameLanes * sizeof(float))));

inline constexpr double kFullTurn = 6.283185307179586;  // radians

class PowerSpectrum {
 public:
  // The transform's size is the first power of two that holds `samples`.
  explicit PowerSpectrum(int samples);

  int size() const { return size_; }
  int bins() const { return size_ / 2; }  // from 0 Hz up to, and without, half the sampling rate
  // `signal` has size() values and is overwritten; `power` gets bins().
  void compute(FrameLanes* signal, FrameLanes* power) const;

 private:
  void transform_pairs(FrameLanes* signal) const;

  int size_ = 4;
  std::vector<FrameLanes> twiddles_;  // exp(-2 pi i k / size) as pairs, the same in every lane
  std::vector<int> places_;           // where transform_pairs leaves each bin: in bit-reversed order
};

}  // namespace pyasr
