#include "pyasr/hmm.h"

#include <cmath>
#include <numeric>

#include "pyasr/hmm/forward_backward.h"
#include "pyasr/steps/checks.h"

namespace pyasr {
namespace {

using steps::demand;
using Ints = std::vector<int32_t>;

constexpr Pruning kNoPruning{1e30F, false};

// One word of phones that all differ. Phone 0, the graph's optional silence, gets a further state with no way out.
Graph chain_of(const std::vector<Transitions>& transitions) {
  const auto states = static_cast<int32_t>(transitions.size());
  std::vector<float> moves;
  for (int32_t state = 0; state < states; ++state) {
    const Transitions& own = transitions[state];
    demand(state % kStates != kStates - 1 || own.skip == 0, "a phone's last state cannot skip: give it a skip of 0.");
    for (const float probability : {own.stay, own.next, own.skip}) {
      demand(probability >= 0 && probability <= 1, "a transition's probability must be from 0 to 1.");
      moves.push_back(std::log(probability));
    }
  }
  moves.insert(moves.end(), kMoves, kLogZero);
  Ints roots(kStates + states, states), leaves, phones(states / kStates);
  std::iota(roots.begin() + kStates, roots.end(), 0);
  std::iota(phones.begin(), phones.end(), 1);
  for (int32_t state = 0; state <= states; ++state) leaves.insert(leaves.end(), {-1, state, -1});
  const Hmms hmms(Tree({roots.data(), states / kStates + 1, kStates}, {leaves.data(), states + 1, 3},
                       Questions({}, {nullptr, 0, 2})),
                  {moves.data(), states + 1, kMoves});
  const Pronunciations word(Ints{0, 1}, Ints{0, states / kStates}, phones, std::vector<float>{0});
  return {hmms, word, Ints{0}, 0, {Graph::Options().silence_probability, 0}};
}

// Gives `search` the graph and its scores, and returns the log-likelihood that it finds.
template <class Search>
double through_chain(const Frames& log_likelihoods, const std::vector<Transitions>& transitions, const Search& search) {
  const Matrix<const float> scores = steps::checked(log_likelihoods, "log-likelihoods", kLogZero);
  demand(scores.cols == static_cast<int64_t>(transitions.size()) && scores.cols % kStates == 0,
         "each phone needs three states, and each state its transitions and a column of log-likelihoods.");
  const Graph graph = chain_of(transitions);
  Frames wider{scores.rows, scores.cols + 1, std::vector<float>(scores.rows * (scores.cols + 1), kLogZero)};
  for (int64_t t = 0; t < scores.rows; ++t) std::copy_n(scores[t], scores.cols, writable(wider)[t]);
  TableScorer scorer(static_cast<int32_t>(wider.columns));
  scorer.reset(view(wider));
  const double found = graph.shortest() <= scores.rows ? search(graph, scorer) : kLogZero;
  demand(std::isfinite(found), "no path leads through the states: there are too few frames, or a step is impossible.");
  return found;
}

}  // namespace

BestPath viterbi(const Frames& log_likelihoods, const std::vector<Transitions>& transitions) {
  std::vector<Token> tokens;
  BestPath path;
  path.log_likelihood = through_chain(log_likelihoods, transitions, [&](const Graph& graph, Scorer& scorer) {
    return viterbi(graph, scorer, kNoPruning, tokens);
  });
  int32_t state = 0;
  for (const Token& token : tokens) {
    for (const int32_t frames : token.frames) path.states.insert(path.states.end(), frames, state++);
  }
  return path;
}

StatePosteriors forward_backward(const Frames& log_likelihoods, const std::vector<Transitions>& transitions) {
  Occupancy occupancy;
  occupancy.moves.resize((transitions.size() + 1) * kMoves);
  const double total = through_chain(log_likelihoods, transitions, [&](const Graph& graph, Scorer& scorer) {
    return forward_backward(graph, scorer, kNoPruning, {1, std::numeric_limits<float>::min()}, 0, occupancy);
  });
  StatePosteriors result{zeros(log_likelihoods.rows, log_likelihoods.columns), total};
  for (size_t i = 0; i < occupancy.frames.size(); ++i) {
    writable(result.posteriors)[occupancy.frames[i]][occupancy.distributions[i]] = occupancy.weights[i];
  }
  return result;
}

}  // namespace pyasr
