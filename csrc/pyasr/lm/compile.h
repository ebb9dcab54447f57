// From lists of n-grams, as an ARPA file gives them, to the automaton.
#pragma once

#include "pyasr/lm/ngram.h"

namespace pyasr {

// The n-grams of one length, in any order.
struct NgramList {
  int32_t length = 1;
  std::vector<int32_t> words;   // `length` for each n-gram
  std::vector<float> scores;    // natural logarithms
  std::vector<float> backoffs;  // empty in the longest list

  int64_t size() const { return static_cast<int64_t>(scores.size()); }
  const int32_t* row(int64_t index) const { return words.data() + index * length; }
};

// lists[n] holds the n-grams of length n + 1, and lists[0] every word. Of an n-gram given twice the first counts.
// A context that is not itself listed gets the score that backing off gives it.
Ngram compile_ngram(std::vector<NgramList> lists, int32_t start_word, int32_t end_word);

}  // namespace pyasr
