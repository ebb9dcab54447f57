// Which fMLLR transform a speaker's sums can bear: none, a diagonal one or a full one.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr::fmllr {

inline constexpr double kLeastForDiagonal = 50, kLeastForFull = 300;  // frames of speech
inline constexpr double kPriorFrames = 50, kDiagonalPriorFrames = 100;
inline constexpr double kPauseWeight = 0.02;  // of a frame of silence or noise in the sums

struct Sums {
  double count = 0;
  Matrix<const double> linear;    // [dimension][dimension + 1], as is a transform
  Matrix<const double> scatters;  // a square of dimension + 1 for each dimension, one under another
};

// The identity where the sums are singular, as under means that are vast beside their variances.
std::vector<float> full_transform(const Sums& sums);

// Empty with too little speech. `prior` holds the sums of one frame drawn from the model itself, which pull the
// transform towards the identity.
std::vector<float> speaker_transform(const Sums& sums, const Sums& prior);

}  // namespace pyasr::fmllr
