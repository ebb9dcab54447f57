// Adding probabilities that are kept as logarithms.
#pragma once

#include <algorithm>
#include <cmath>

namespace pyasr {

// One of the two may be minus infinity.
inline double log_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

}  // namespace pyasr
