// A back-off n-gram model of any order, as an immutable automaton. Scores are finite natural logarithms.
#pragma once

#include <algorithm>

#include "pyasr/base/view.h"

namespace pyasr {

// A state is the longest part of the history that can still change a score, so equal futures share a state.
// Words are 0..words()-1; those that are never spoken (<s>, </s>, <unk>) are among them.
class Ngram {
 public:
  static constexpr int32_t kEmptyState = 0;  // no history: its successors are all the words

  struct Step {
    float score;
    int32_t state;
  };
  // The words that a state predicts without backing off, ascending, with the score and next state of each.
  struct Successors {
    Span<const int32_t> words;
    Span<const float> scores;
    Span<const int32_t> states;
  };
  struct Tables {
    std::vector<int32_t> first_arc;  // by state, and one more
    std::vector<float> backoff_scores;
    std::vector<int32_t> backoff_states;
    std::vector<int32_t> arc_words;
    std::vector<float> arc_scores;
    std::vector<int32_t> arc_states;
    int32_t order = 1;
    int32_t start = kEmptyState;
    int32_t end_word = 0;  // </s>

    Step step(int32_t state, int32_t word) const {
      float penalty = 0;
      for (; state != kEmptyState; state = backoff_states[state]) {
        const auto end = arc_words.begin() + first_arc[state + 1];
        const auto found = std::lower_bound(arc_words.begin() + first_arc[state], end, word);
        if (found != end && *found == word) {
          const auto arc = found - arc_words.begin();
          return {penalty + arc_scores[arc], arc_states[arc]};
        }
        penalty += backoff_scores[state];
      }
      return {penalty + arc_scores[word], arc_states[word]};
    }
  };

  explicit Ngram(Tables tables);
  // `words` equally likely words, of which the last ends the sentence.
  static Ngram uniform(int32_t words);

  int32_t words() const { return tables_.first_arc[1]; }
  int32_t states() const { return static_cast<int32_t>(tables_.backoff_states.size()); }
  int32_t order() const { return tables_.order; }
  int32_t start() const { return tables_.start; }
  const Tables& tables() const { return tables_; }

  // States and words must be in range in all that follows.
  Step step(int32_t state, int32_t word) const { return tables_.step(state, word); }

  // The score of ending the sentence.
  float finish(int32_t state) const { return step(state, tables_.end_word).score; }

  // The back-off weight and the next shorter state, whose number is lower. kEmptyState gives {0, kEmptyState}.
  Step backoff(int32_t state) const { return {tables_.backoff_scores[state], tables_.backoff_states[state]}; }

  Successors successors(int32_t state) const {
    const int64_t first = tables_.first_arc[state];
    const int64_t count = tables_.first_arc[state + 1] - first;
    return {{tables_.arc_words.data() + first, count},
            {tables_.arc_scores.data() + first, count},
            {tables_.arc_states.data() + first, count}};
  }

  // The score of each word of a sentence, and last that of its end. A word of -1 scores 0 and empties the history.
  std::vector<float> scores(Span<const int32_t> sentence) const;

  // A copy with `count` more words, numbered from words(), that have the unigram score `score` and no context.
  Ngram with_words(int32_t count, float score) const;

 private:
  Tables tables_;
};

}  // namespace pyasr
