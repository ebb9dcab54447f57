// What the network hears: an encoder's states and the pitch, each less the speaker's mean, and the adapted features.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/formats/half.h"

namespace pyasr {

inline constexpr int64_t kStride = 2;         // the model's frames in one of the network's
inline constexpr double kCentreFrames = 150;  // with which a speaker's mean state leans on that of all speakers

// Of one utterance. A stream that is not in use, or that failed on the utterance, has no rows.
struct Streams {
  double frame_shift;  // of the model, in seconds
  Matrix<const Half> states;
  double state_shift;
  Matrix<const float> pitch;  // as track_pitch() gives it
};

// A speaker's sums: the voicing, the log pitch weighted by it, the number of states, and then the states.
enum StreamSum : uint8_t { kVoicingSum, kLogPitchSum, kStateCount, kStateSums };

// `loud` has a flag for each of the model's frames. States count only where it is set.
void add_stream_sums(const Streams& streams, Span<const uint8_t> loud, Span<double> sums);

// `centre` is the mean state of the speakers in training.
std::vector<float> mean_state(Span<const double> sums, Span<const float> centre);

// A row for each kStride frames: a state, then those frames' features, then their pitch features. Not yet scaled.
Frames network_inputs(const Streams& streams, Matrix<const float> features, Span<const double> sums,
                      Span<const float> centre, bool hears_pitch);

}  // namespace pyasr
