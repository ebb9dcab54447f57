// Pitch in every frame, voiced or not, after Ghahremani et al., A pitch extraction algorithm tuned for automatic speech
// recognition.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

inline constexpr int kPitchRate = 4000;

// Two values for each 10 ms: how periodic the frame is, from -1 to 1, and its pitch in Hz. Frame t is centred on
// (t + 0.5) * 10 ms.
std::vector<float> track_pitch(Span<const float> samples);

}  // namespace pyasr
