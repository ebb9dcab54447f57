// Second-order statistics for MLLR, fMLLR and MLLT.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// [d][i][j]: the sum over t of weights[t][d] x[t][i] x[t][j].
std::vector<double> weighted_scatters(Matrix<const float> x, Matrix<const float> weights);

}  // namespace pyasr
