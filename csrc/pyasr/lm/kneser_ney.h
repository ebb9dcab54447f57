// Interpolated modified Kneser-Ney estimation (Chen and Goodman), for the small model that spells new words.
#pragma once

#include "pyasr/lm/ngram.h"

namespace pyasr {

inline constexpr int32_t kSentenceStart = 0, kSentenceEnd = 1;

// `tokens` are one or more sentences, each between those two marks, of words that are less than `words`.
Ngram estimate_kneser_ney(const std::vector<int32_t>& tokens, int32_t words, int32_t order);

}  // namespace pyasr
