// Phone boundaries finer than frames; docs/methods.md gives the method.
// An utterance's edges are the seconds at which its tokens start, then the last one's end.
#pragma once

#include <string>

#include "pyasr/gmm/statistics.h"

namespace pyasr::timing {

// The edges as means over all paths, where Viterbi gives those of the best one. `stays` has the best path's frames in
// each state of each token, and `distributions` those states' distributions.
std::vector<double> mean_edges(Span<const int32_t> stays, Span<const int32_t> distributions,
                               const Posteriors& all_paths, double frame_shift, double duration);

// The inner edges of `units`, moved to where spectral_change() is great.
std::vector<double> refined_edges(Span<const double> edges, const std::vector<std::string>& units,
                                  Span<const double> change);

// With the same ends, and 5 ms apart, or evenly where there is no room for that.
std::vector<double> spaced_edges(Span<const double> edges);

}  // namespace pyasr::timing
