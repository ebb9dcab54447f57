#include "pyasr/hmm/aligner.h"

namespace pyasr {
namespace {

// Calls search(utterance, graph, pruning), then done(), for each utterance. Returns the scores.
template <class Search, class Done>
std::vector<double> search_all(const Hmms& hmms, const Pronunciations& pronunciations, Scorer& scorer,
                               const Utterances& all, const AlignOptions& options, Search search, Done done) {
  const int64_t count = all.languages.size;
  require(all.frame_starts.size == count + 1 && is_partition(all.frame_starts, all.features.rows),
          "frame_starts must cut the features into one range an utterance");
  require(all.word_starts.size == count + 1 && is_partition(all.word_starts, all.words.size),
          "word_starts must cut the words into one range an utterance");
  require(all.features.rows <= std::numeric_limits<int32_t>::max(), "too many frames for one shard");
  require(scorer.distributions() >= hmms.tree().distributions(), "the tree names a distribution that has no score");
  require(options.beam > 0, "the beam must be positive");
  // Forcing the end at once would hide a lost path instead of looking for it.
  const std::array<Pruning, 3> tries = {{{options.beam, false}, {3 * options.beam, false}, {12 * options.beam, true}}};
  std::vector<double> scores(count, kLogZero);
  for (int64_t u = 0; u < count; ++u) {
    const Graph graph(hmms, pronunciations, all.words.slice(all.word_starts[u], all.word_starts[u + 1]),
                      all.languages[u], options.graph);
    scorer.reset(all.features.slice(all.frame_starts[u], all.frame_starts[u + 1]));
    for (const Pruning& pruning : tries) {
      if (scores[u] == kLogZero && graph.shortest() <= scorer.frames()) scores[u] = search(u, graph, pruning);
    }
    done();
  }
  return scores;
}

}  // namespace

Alignment align(const Hmms& hmms, const Pronunciations& pronunciations, Scorer& scorer, const Utterances& utterances,
                const AlignOptions& options) {
  Alignment result{{}, {0}, {}};
  result.scores = search_all(
      hmms, pronunciations, scorer, utterances, options,
      [&](int64_t, const Graph& graph, const Pruning& pruning) {
        return viterbi(graph, scorer, pruning, result.tokens);
      },
      [&] { result.token_starts.push_back(static_cast<int64_t>(result.tokens.size())); });
  return result;
}

SoftAlignment align_softly(const Hmms& hmms, const Pronunciations& pronunciations, Scorer& scorer,
                           const Utterances& utterances, const AlignOptions& options, const Softening& softening) {
  SoftAlignment result;
  result.occupancy.moves.resize(int64_t{hmms.distributions()} * kMoves);
  result.scores = search_all(
      hmms, pronunciations, scorer, utterances, options,
      [&](int64_t u, const Graph& graph, const Pruning& pruning) {
        const auto first_frame = static_cast<int32_t>(utterances.frame_starts[u]);
        return forward_backward(graph, scorer, pruning, softening, first_frame, result.occupancy);
      },
      [] {});
  return result;
}

}  // namespace pyasr
