// The settings of forced alignment. Python reads them from `_core.timing`, so they have its precision.
#pragma once

#include <cstdint>

namespace pyasr::timing {

inline constexpr double kBeam = 100;
inline constexpr double kGraphWeight = 5;       // of silence and variant probabilities, against the frames
inline constexpr double kSilenceBonus = 0.5;    // that of training lets pauses eat the faint ends of words
inline constexpr double kPosteriorScale = 0.1;  // of log probabilities: frames overlap, so unscaled they are too sure
inline constexpr int kAdaptations = 3;          // rounds of aligning and fMLLR
inline constexpr int32_t kLongestVisit = 4;     // frames; those of a longer stay in one state share as much weight
inline constexpr int kTrainedFrames = 300;      // with as many, a unit always stands for itself
inline constexpr double kLeastCoverage = 0.2;   // of running words; unrelated languages of one script share up to 0.1

}  // namespace pyasr::timing
