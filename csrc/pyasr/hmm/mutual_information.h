// The gradient of lattice-free maximum mutual information, over the states of phones with no context (Povey et al.,
// Purely sequence-trained neural networks for ASR based on lattice-free MMI).
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// `scores` is [frame][3 * phone + state], in logarithms, for a stretch that may begin and end inside a phone.
// `aligned` has each frame's column; the right paths visit those in their order, each within `tolerance` frames of its
// own. All paths follow `bigram`, [phone][next phone], which has no zeros. Where
// `aligned` makes a move that no path can, as between two pieces of speech, a new stretch begins.
// Writes the states' posteriors on all paths less those on the right ones. Returns the right paths' log posterior.
double mutual_information(Matrix<const float> scores, Span<const int32_t> aligned, Matrix<const float> bigram,
                          int tolerance, Matrix<float> gradient);

}  // namespace pyasr
