// Gales's row-by-row estimation of a feature transform.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// Maximizes count log|det A| + sum over d of (w[d] . linear[d] - w[d]' scatters[d] w[d] / 2) from `start`, where the
// rows w[d] make up [A b], or A alone. With A alone and `linear` zero, this is MLLT. `scatters` holds the symmetric
// matrices one under another. Throws if one is not positive definite, or if the start is singular.
std::vector<double> solve_fmllr(Matrix<const double> scatters, Matrix<const double> linear, double count,
                                Matrix<const double> start, int iterations);

}  // namespace pyasr
