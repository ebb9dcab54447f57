// Cutting long audio at its pauses, before any front end has run.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr::recognition {

// `levels` are in decibels, one for each 10 ms. Gives the steps at which pieces start, then the last one's end.
std::vector<int64_t> quietest_cuts(Span<const double> levels);

// Whether the level is steady, and far below that of the recording's `loud` speech.
bool is_silent(Span<const double> levels, double loud);

// The pieces that may hold speech, in the order of time. Short audio is one piece, unless it has no sound at all.
std::vector<Span<const float>> cut_at_pauses(Span<const float> samples, int rate);

// Of values that must not be none. It is interpolated between the two nearest.
double quantile(std::vector<double> values, double share);

}  // namespace pyasr::recognition
