// Who speaks in each step of a conversation, over all ways to take turns.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// `scores` has a log-likelihood for each step and speaker. With the chance changes[t], the speaker of step t is drawn
// anew from all of them alike, as the first is; otherwise it stays. Fills `posteriors`, and returns the log-likelihood.
double weigh_turns(Matrix<const float> scores, Span<const float> changes, Matrix<float> posteriors);

}  // namespace pyasr
