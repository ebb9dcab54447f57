// How much the sound changes at each instant, in windows much shorter than a model's frames.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr::timing {

inline constexpr int kRate = 16000;
inline constexpr int64_t kHop = 40;  // samples
inline constexpr double kStep = static_cast<double>(kHop) / kRate;

// Entry i is the distance between the mean log spectra before and after step i. The samples are at kRate.
std::vector<double> spectral_change(Span<const float> samples);

}  // namespace pyasr::timing
