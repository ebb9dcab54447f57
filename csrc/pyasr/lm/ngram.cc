#include "pyasr/lm/ngram.h"

#include <cmath>
#include <functional>
#include <numeric>

namespace pyasr {
namespace {

bool all_finite(const std::vector<float>& values) {
  return std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); });
}

template <class T>
std::vector<T> with_inserted(const std::vector<T>& values, int32_t position, int32_t count, T value) {
  std::vector<T> result;
  result.reserve(values.size() + count);
  result.insert(result.end(), values.begin(), values.begin() + position);
  result.insert(result.end(), count, value);
  result.insert(result.end(), values.begin() + position, values.end());
  return result;
}

}  // namespace

Ngram::Ngram(Tables tables) : tables_(std::move(tables)) {
  const Tables& t = tables_;
  const size_t arcs = t.arc_words.size();
  require(states() > 0 && t.backoff_scores.size() == t.backoff_states.size() &&
              t.first_arc.size() == t.backoff_states.size() + 1 && t.arc_scores.size() == arcs &&
              t.arc_states.size() == arcs && is_partition<int32_t>(t.first_arc, static_cast<int64_t>(arcs)),
          "the n-gram tables differ in size");
  require(t.order > 0 && t.start >= 0 && t.start < states() && t.end_word >= 0 && t.end_word < words() &&
              all_within<int32_t>(t.arc_words, 0, words()) && all_within<int32_t>(t.arc_states, 0, states()),
          "an n-gram word or state is out of range");
  require(all_finite(t.arc_scores) && all_finite(t.backoff_scores), "n-gram scores must be finite");
  for (int32_t state = 0; state < states(); ++state) {
    const Span<const int32_t> next = successors(state).words;
    require(std::adjacent_find(next.begin(), next.end(), std::greater_equal<>()) == next.end(),
            "the successors of an n-gram state must ascend");
    require(t.backoff_states[state] >= 0 && t.backoff_states[state] < std::max(state, 1),
            "an n-gram state must back off to an earlier one");
  }
}

Ngram Ngram::uniform(int32_t words) {
  require(words > 0, "a language model needs a word");
  Tables tables;
  tables.first_arc = {0, words};
  tables.backoff_scores = {0};
  tables.backoff_states = {kEmptyState};
  tables.arc_words.resize(words);
  std::iota(tables.arc_words.begin(), tables.arc_words.end(), 0);
  tables.arc_scores.assign(words, -std::log(static_cast<float>(words)));
  tables.arc_states.assign(words, kEmptyState);
  tables.end_word = words - 1;
  return Ngram(std::move(tables));
}

std::vector<float> Ngram::scores(Span<const int32_t> sentence) const {
  require(all_within(sentence, -1, words()), "a word is out of range");
  std::vector<float> result;
  int32_t state = start();
  for (const int32_t word : sentence) {
    const Step next = word < 0 ? Step{0, kEmptyState} : step(state, word);
    result.push_back(next.score);
    state = next.state;
  }
  result.push_back(finish(state));
  return result;
}

Ngram Ngram::with_words(int32_t count, float score) const {
  require(count >= 0 && count <= std::numeric_limits<int32_t>::max() - tables_.first_arc.back(),
          "the number of new words is out of range");
  Tables wider{tables_.first_arc,
               tables_.backoff_scores,
               tables_.backoff_states,
               with_inserted(tables_.arc_words, words(), count, 0),
               with_inserted(tables_.arc_scores, words(), count, score),
               with_inserted(tables_.arc_states, words(), count, kEmptyState),
               tables_.order,
               tables_.start,
               tables_.end_word};
  std::iota(wider.arc_words.begin(), wider.arc_words.begin() + words() + count, 0);
  for (size_t state = 1; state < wider.first_arc.size(); ++state) wider.first_arc[state] += count;
  return Ngram(std::move(wider));
}

}  // namespace pyasr
