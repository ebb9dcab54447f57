// State and transition posteriors over all paths through a transcript's graph.
#pragma once

#include "pyasr/hmm/viterbi.h"

namespace pyasr {

struct Occupancy {
  std::vector<int32_t> frames, distributions;  // one entry for each distribution that a frame may be in
  std::vector<float> weights;
  std::vector<double> moves;  // [distribution][move], sized by the caller
};

struct Softening {
  float scale = 1.0F;        // of all log weights; below 1 it spreads the posteriors
  float smallest = 1.0e-3F;  // smaller posteriors are left out
};

// Adds to `occupancy`, numbering frames from `first_frame`. Returns the log of the summed (scaled) path weights,
// or kLogZero where the beam lost every path.
double forward_backward(const Graph& graph, Scorer& scorer, const Pruning& pruning, const Softening& softening,
                        int32_t first_frame, Occupancy& occupancy);

}  // namespace pyasr
