// N-gram look-ahead: the probability that a history gives to all the words under a node of the lexical tree.
// The sum prunes better than the best word's score would, as it spreads a word's cost over its phones.
#pragma once

#include "pyasr/decoder/network.h"

namespace pyasr {

// A history's table is made on first use and holds only what it predicts without backing off. The rest comes from
// shorter histories, down to the unigram scores in the network. Scores include the variant's probability.
class Lookahead {
 public:
  // What is left of a history on entering a node.
  struct Descent {
    int32_t state;
    float paid;   // language model score that is certain by now
    float ahead;  // an estimate of the rest
  };

  explicit Lookahead(const Network& network) : network_(network), tables_(network.lm().states(), kNoTable) {}

  // Backs off while the history predicts no word under the node. That changes no word's score, and lets histories
  // share the tree. Where one word is left, pays for it and moves on to its state, which merges histories again.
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
