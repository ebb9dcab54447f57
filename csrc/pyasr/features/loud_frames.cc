#include "pyasr/features/loud_frames.h"

#include <algorithm>

namespace pyasr {
namespace {

// The energy that parts the louder of two clusters of frames from the quieter.
double loudness_threshold(Matrix<const float> frames, int64_t column) {
  double threshold = kLogZero;
  for (int pass = 0; pass < 3; ++pass) {
    double sums[2] = {}, counts[2] = {};
    for (int64_t t = 0; t < frames.rows; ++t) {
      const int loud = frames[t][column] >= threshold ? 1 : 0;
      sums[loud] += frames[t][column];
      ++counts[loud];
    }
    const double upper = sums[1] / std::max(counts[1], 1.0), lower = sums[0] / std::max(counts[0], 1.0);
    threshold = pass == 0 ? upper : (upper + lower) / 2;
  }
  return threshold;
}

}  // namespace

std::vector<uint8_t> loud_frames(Matrix<const float> frames, Span<const int64_t> starts, int64_t energy_column) {
  require(is_partition(starts, frames.rows), "starts must rise from 0 to the number of frames");
  require(energy_column >= 0 && energy_column < frames.cols, "the frames have no such column of energy");
  std::vector<uint8_t> loud(frames.rows);
  for (int64_t u = 0; u + 1 < starts.size; ++u) {
    const double threshold = loudness_threshold(frames.slice(starts[u], starts[u + 1]), energy_column);
    for (int64_t t = starts[u]; t < starts[u + 1]; ++t) loud[t] = frames[t][energy_column] >= threshold ? 1 : 0;
  }
  return loud;
}

std::vector<double> sum_of_frames(Matrix<const float> frames, Span<const uint8_t> chosen) {
  require(chosen.size == frames.rows, "each frame needs a flag");
  std::vector<double> sums(frames.cols);
  for (int64_t t = 0; t < frames.rows; ++t) {
    if (chosen[t] == 0) continue;
    for (int64_t d = 0; d < frames.cols; ++d) sums[d] += frames[t][d];
  }
  return sums;
}

}  // namespace pyasr
