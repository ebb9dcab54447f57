// Every way to say one transcript: variants, optional silences and the contexts that they give.
#pragma once

#include "pyasr/hmm/hmms.h"

namespace pyasr {

class Graph {
 public:
  struct Arc {
    int32_t to;
    float weight;
  };
  // One phone in one context. Arcs lead to later nodes only.
  struct Node {
    Hmm hmm;
    std::array<std::array<float, kMoves>, kStates> moves;
    std::array<int32_t, kStates> frames_needed;  // the fewest frames that must follow one spent in a state
    int32_t phone, position;
    int32_t word, variant;  // the place in the transcript and the variant said; -1 for optional silence
    float final_weight = kLogZero;
    int32_t first_arc = 0, end_arc = 0;
  };
  struct Options {
    float silence_probability = 0.5F;  // between words and at both ends
    float weight = 1.0F;               // of silence and variant log probabilities, against log-likelihoods
  };

  Graph(const Hmms& hmms, const Pronunciations& pronunciations, Span<const int32_t> words, int32_t language,
        const Options& options);

  int32_t size() const { return static_cast<int32_t>(nodes_.size()); }
  const Node& operator[](int32_t node) const { return nodes_[node]; }
  Span<const Arc> arcs(int32_t node) const {
    return Span<const Arc>(arcs_).slice(nodes_[node].first_arc, nodes_[node].end_arc);
  }
  Span<const Arc> entries() const { return entries_; }
  int32_t shortest() const { return shortest_; }

 private:
  friend class GraphBuilder;
  void measure();

  std::vector<Node> nodes_;
  std::vector<Arc> arcs_, entries_;
  int32_t shortest_ = 0;
};

}  // namespace pyasr
