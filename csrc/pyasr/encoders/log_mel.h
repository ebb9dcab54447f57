// The spectrogram that Whisper was trained on.
#pragma once

#include "pyasr/base/frames.h"

namespace pyasr::whisper {

inline constexpr int kRate = 16000;
inline constexpr int64_t kHop = 160, kBins = 201;

// [samples.size / kHop][band], with frame t centred on sample t * kHop. To warp the spectrum, give in `hertz` the
// frequency that each of the kBins bins is to stand for.
Frames log_mel(Span<const float> samples, int64_t bands, Span<const double> hertz = {});

}  // namespace pyasr::whisper
