// The frames that are roughly the speech, over which a speaker's means are taken.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// A flag for each frame: whether it is in the louder of two clusters of its utterance's energies.
std::vector<uint8_t> loud_frames(Matrix<const float> frames, Span<const int64_t> starts, int64_t energy_column);

// Each column's sum over the frames whose flag is set.
std::vector<double> sum_of_frames(Matrix<const float> frames, Span<const uint8_t> chosen);

}  // namespace pyasr
