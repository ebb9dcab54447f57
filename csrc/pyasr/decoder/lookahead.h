// N-gram look-ahead: inside a word, a path is pruned by the summed probability of all words that it may still become.
// The sum prunes better than the best word's probability would, as it spreads a word's cost over its phones.
#pragma once

#include "pyasr/decoder/network.h"

namespace pyasr {

// Each history gets a table on first use, of the words that it predicts without backing off. The other words' share
// comes from shorter histories, down to the unigrams in the network. Scores include the variant's probability.
class Lookahead {
 public:
  // The language model's state and scores on entering a node.
  struct Descent {
    int32_t state;
    float paid;   // language model score that is certain by now
    float ahead;  // an estimate of the rest
  };

  explicit Lookahead(const Network& network) : network_(network), tables_(network.lm().states(), kNoTable) {}

  // Shortens the history while it predicts no word under the node. That changes no word's score, and lets paths with
  // different histories merge. If only one word is left, adds its score and takes the state that follows it.
  Descent descend(int32_t state, const Network::Node& node);

  int64_t size() const { return static_cast<int64_t>(predictions_.size()); }
  void clear();

 private:
  static constexpr int32_t kNoTable = -1;

  struct Prediction {
    int32_t entry;
    float probability;
  };

  Span<const Prediction> table(int32_t state);
  float predicted_mass(int32_t state, const Network::Node& node);

  const Network& network_;
  std::vector<int32_t> tables_;  // by state
  std::vector<int64_t> table_starts_ = {0};
  std::vector<Prediction> predictions_;  // each table ascending by entry
};

}  // namespace pyasr
