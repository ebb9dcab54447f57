// The one tree grower: always makes the best split that any leaf has.
#pragma once

#include "pyasr/tree/criterion.h"
#include "pyasr/tree/tree.h"

namespace pyasr {

struct GrowOptions {
  int64_t max_splits = 0;
  double min_count = 1;  // on each side of a split
  double min_gain = 0;
  int threads = 1;  // changes no result
};

// Start nodes are numbered from 0; split i makes the nodes start_count + 2i (yes) and start_count + 2i + 1 (no).
struct Split {
  int32_t node, question;
  double gain;
};

// Event i, with the statistics stats[i], begins in node starts[i], or takes no part if that is -1.
std::vector<Split> grow(Span<const Event> events, Matrix<const float> stats, Span<const int32_t> starts,
                        int32_t start_count, const Questions& questions, const Criterion& criterion,
                        const GrowOptions& options);

}  // namespace pyasr
