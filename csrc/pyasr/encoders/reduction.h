// An encoder's wide states, cut down by a learnt matrix to what Gaussians can model.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/formats/half.h"
#include "pyasr/neural/float_layer.h"

namespace pyasr {

// How far apart the log-likelihoods of such frames lie, against those of MFCCs: each tells of its neighbours too.
inline constexpr float kReducedScoreScale = 3;

class Reduction {
 public:
  // `matrix` is [the encoder's dimension][kept]. A frame of MFCCs lasts `step` states.
  Reduction(Matrix<const float> matrix, double step);

  // Each frame of MFCCs, followed by the reduced states at its time. With no states there are no frames.
  Frames frames(Matrix<const float> cepstra, Matrix<const Half> states) const;

 private:
  FloatLayer layer_;
  double step_;
};

}  // namespace pyasr
