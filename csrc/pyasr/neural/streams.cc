#include "pyasr/neural/streams.h"

#include <algorithm>
#include <cmath>

#include "pyasr/features/pitch_features.h"

namespace pyasr {
namespace {

// The row at the middle of a frame that lasts `step` rows.
template <class T>
const T* row_at(Matrix<const T> rows, int64_t frame, double step) {
  return rows[static_cast<int64_t>(std::min((frame + 0.5) * step, static_cast<double>(rows.rows - 1)))];
}

const Half* state_at(const Streams& streams, int64_t row) {
  return row_at(streams.states, row, kStride * streams.frame_shift / streams.state_shift);
}

void check(const Streams& streams, int64_t sums) {
  require(streams.frame_shift > 0 && sums >= kStateSums, "the frame shift or the speaker's sums are malformed");
  require(streams.states.rows == 0 || (streams.state_shift > 0 && kStateSums + streams.states.cols == sums),
          "the states do not fit the speaker's sums");
  require(streams.pitch.rows == 0 || streams.pitch.cols == 2, "a pitch track has two columns");
}

}  // namespace

void add_stream_sums(const Streams& streams, Span<const uint8_t> loud, Span<double> sums) {
  check(streams, sums.size);
  for (int64_t row = 0; streams.states.rows > 0 && row < loud.size / kStride; ++row) {
    if (loud[row * kStride] == 0) continue;
    const Half* state = state_at(streams, row);
    for (int64_t d = 0; d < streams.states.cols; ++d) sums[kStateSums + d] += to_float(state[d]);
    ++sums[kStateCount];
  }
  for (int64_t t = 0; loud.size > 0 && t < streams.pitch.rows; ++t) {
    const double weight = voicing(streams.pitch[t][0]);
    sums[kVoicingSum] += weight;
    sums[kLogPitchSum] += weight * std::log(streams.pitch[t][1]);
  }
}

std::vector<float> mean_state(Span<const double> sums, Span<const float> centre) {
  require(sums.size == kStateSums + centre.size, "the centre does not fit the speaker's sums");
  std::vector<float> mean(centre.size);
  for (int64_t d = 0; d < centre.size; ++d) {
    mean[d] =
        static_cast<float>((sums[kStateSums + d] + kCentreFrames * centre[d]) / (sums[kStateCount] + kCentreFrames));
  }
  return mean;
}

Frames network_inputs(const Streams& streams, Matrix<const float> features, Span<const double> sums,
                      Span<const float> centre, bool hears_pitch) {
  check(streams, sums.size);
  const std::vector<float> mean = mean_state(sums, centre);
  const Frames pitch =
      hears_pitch ? pitch_features(streams.pitch, sums[kLogPitchSum] / std::max(sums[kVoicingSum], 1e-9)) : Frames();
  const int64_t first_pitch = centre.size + kStride * features.cols;
  Frames inputs = zeros((features.rows + kStride - 1) / kStride, first_pitch + kStride * pitch.columns);
  for (int64_t row = 0; row < inputs.rows; ++row) {
    float* input = writable(inputs)[row];
    if (streams.states.rows > 0) {
      const Half* state = state_at(streams, row);
      for (int64_t d = 0; d < centre.size; ++d) input[d] = to_float(state[d]) - mean[d];
    }
    for (int64_t part = 0; part < kStride; ++part) {
      const int64_t frame = row * kStride + part;
      std::copy_n(row_at(features, frame, 1), features.cols, input + centre.size + part * features.cols);
      if (pitch.rows == 0) continue;
      std::copy_n(row_at(view(pitch), frame, streams.frame_shift / kPitchShift), pitch.columns,
                  input + first_pitch + part * pitch.columns);
    }
  }
  return inputs;
}

}  // namespace pyasr
