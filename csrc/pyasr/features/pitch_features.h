// What a network is told of the pitch.
#pragma once

#include "pyasr/base/frames.h"

namespace pyasr {

inline constexpr int kPitchFeatures = 5;
inline constexpr double kPitchShift = 0.01;  // seconds

// Turns a frame's periodicity into a weight that only clear voicing earns.
double voicing(float periodicity);

// For each row of track_pitch(): the periodicity; the log pitch against the speaker's mean, against the mean nearby,
// and where it is voiced; and its slope.
Frames pitch_features(Matrix<const float> track, double mean_log_pitch);

}  // namespace pyasr
