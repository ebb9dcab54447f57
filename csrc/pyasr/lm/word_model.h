// How likely any string of letters is as a word, and so where a row of letters parts into words.
//
// A known word has its discounted count, and a new one is spelt by an n-gram over the distinct words: the Pitman-Yor
// model of Mochihashi et al., Bayesian unsupervised word segmentation with nested Pitman-Yor language modeling, with
// one table a word. As there, the n-gram's lengths are corrected to those of real words.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "pyasr/lm/ngram.h"

namespace pyasr {

// Text is UTF-8, with its accents composed or not. Immutable, so threads may share it.
class WordModel {
 public:
  using Counts = std::vector<std::pair<std::string, int64_t>>;

  explicit WordModel(Counts counts);

  const Counts& counts() const { return counts_; }
  bool knows(std::string_view word) const;
  // Its log probability.
  double score(std::string_view word) const;
  // A mark of length or tone, or an apostrophe, starts no word unless a known word shows that it can.
  bool may_start(std::string_view piece) const;
  // The log odds that a word ends between each two pieces, over all ways to cut the row.
  std::vector<double> gap_odds(const std::vector<std::string>& pieces) const;

 private:
  // The beginning of a word.
  struct Prefix {
    std::u32string letters;
    int32_t state;
    double score;
  };

  Prefix empty_prefix() const { return {{}, spelling_.start(), new_word_score_}; }
  void extend(Prefix& prefix, const std::u32string& letters) const;
  double score_as_word(const Prefix& prefix) const;

  Counts counts_;
  std::unordered_map<std::u32string, double> known_;  // their discounted shares
  std::unordered_set<char32_t> first_letters_;
  std::unordered_map<char32_t, int32_t> letter_ids_;
  Ngram spelling_ = Ngram::uniform(1);
  std::vector<double> length_bonuses_;
  double new_word_score_ = 0;
};

}  // namespace pyasr
