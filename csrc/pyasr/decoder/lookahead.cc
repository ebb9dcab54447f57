#include "pyasr/decoder/lookahead.h"

namespace pyasr {

Lookahead::Descent Lookahead::descend(int32_t state, const Network::Node& node) {
  if (node.lm_word != Network::kNone) {
    const Ngram::Step step = network_.lm().step(state, node.lm_word);
    return {step.state, step.score, node.best_variant};
  }
  if (state == Ngram::kEmptyState) return {state, 0, node.unigram_mass};
  const Ngram::Step backoff = network_.lm().backoff(state);
  const Descent shorter = descend(backoff.state, node);
  const float predicted = predicted_mass(state, node);
  if (predicted == 0) return {shorter.state, backoff.score + shorter.paid, shorter.ahead};
  return {state, 0, std::log(predicted + clamped_probability(backoff.score + shorter.paid + shorter.ahead))};
}

void Lookahead::clear() {
  std::fill(tables_.begin(), tables_.end(), kNoTable);
  table_starts_.resize(1);
  predictions_.clear();
}

Span<const Lookahead::Prediction> Lookahead::table(int32_t state) {
  int32_t& id = tables_[state];
  if (id == kNoTable) {
    id = static_cast<int32_t>(table_starts_.size()) - 1;
    const Ngram::Successors successors = network_.lm().successors(state);
    for (int64_t i = 0; i < successors.words.size; ++i) {
      for (int32_t entry : network_.entries_of(successors.words[i])) {
        predictions_.push_back(
            {entry, clamped_probability(successors.scores[i] + network_.entry(entry).log_probability)});
      }
    }
    std::sort(predictions_.begin() + table_starts_.back(), predictions_.end(),
              [](const Prediction& a, const Prediction& b) { return a.entry < b.entry; });
    table_starts_.push_back(size());
  }
  return Span<const Prediction>(predictions_).slice(table_starts_[id], table_starts_[id + 1]);
}

float Lookahead::predicted_mass(int32_t state, const Network::Node& node) {
  const Span<const Prediction> predictions = table(state);
  const Prediction* at = std::partition_point(predictions.begin(), predictions.end(),
                                              [&](const Prediction& one) { return one.entry < node.first_entry; });
  float mass = 0;
  for (; at != predictions.end() && at->entry < node.end_entry; ++at) mass += at->probability;
  return mass;
}

}  // namespace pyasr
