// Splicing and an affine transform in one product: deltas, normalization, LDA and fMLLR are all of this form.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// `starts` cuts the features into utterances. Frames t - context .. t + context, clamped to their utterance and
// followed by a constant 1, are multiplied by transforms[choices[utterance]] to give out[t].
void project(Matrix<const float> features, Span<const int64_t> starts, int64_t context,
             Span<const Matrix<const float>> transforms, Span<const int32_t> choices, Matrix<float> out);

}  // namespace pyasr
