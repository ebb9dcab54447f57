// Public. Mixtures of diagonal Gaussians.
#pragma once

#include "pyasr/model.h"

namespace pyasr {

struct Gaussian {
  float weight = 1;  // those of a mixture add up to 1
  std::vector<float> mean, variance;
};

using Mixture = std::vector<Gaussian>;

// Natural logarithms, with a column for each mixture.
Frames log_likelihoods(const std::vector<Mixture>& mixtures, const Frames& features);

// A column for each Gaussian: its share of the frame's likelihood.
Frames gaussian_posteriors(const Mixture& mixture, const Frames& features);

}  // namespace pyasr
