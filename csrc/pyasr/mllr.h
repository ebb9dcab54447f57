// Public. MLLR: moving the means of Gaussians by the affine maps that best fit new speech.
#pragma once

#include "pyasr/mixtures.h"

namespace pyasr {

// For the Gaussians of each mixture in turn. Empty statistics are those of no speech.
struct MllrStatistics {
  std::vector<double> counts;  // each Gaussian's summed posteriors
  std::vector<double> sums;    // a row for each: the frames, weighted by them

  MllrStatistics& operator+=(const MllrStatistics& other);
};

struct MllrOptions {
  double min_count = 250;    // a class of neighbouring Gaussians with so many frames gets a map of its own
  double prior_count = 500;  // so many frames draw a class's map towards its parent's
};

// `posteriors` has a row for each frame and a column for each mixture.
MllrStatistics mllr_statistics(const std::vector<Mixture>& mixtures, const Frames& features, const Frames& posteriors);

// Every mean moves, whether or not the speech reached its Gaussian.
std::vector<Mixture> mllr_update(const std::vector<Mixture>& mixtures, const MllrStatistics& statistics,
                                 const MllrOptions& options = {});

}  // namespace pyasr
