// The public steps against brute force, in a program that uses all that their headers declare.
// Once they are released, a change that needs this file changed is a break.
#include <pyasr/hmm.h>
#include <pyasr/mixtures.h>
#include <pyasr/mllr.h>
#include <pyasr/tree.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>
#include <type_traits>

#include "check.h"

#define CHECK_BAD_INPUT(...) CHECK(is_bad_input([&] { __VA_ARGS__; }))

namespace {

using pyasr::Frames;
using Floats = std::vector<float>;
using Doubles = std::vector<double>;
using Ints = std::vector<int32_t>;
using Mixtures = std::vector<pyasr::Mixture>;
using Contexts = std::vector<pyasr::Context>;

template <class T, class... Others>
constexpr bool kAllAre = (std::is_same_v<T, Others> && ...);

static_assert(kAllAre<float, decltype(pyasr::Gaussian::weight), decltype(pyasr::Transitions::stay),
                      decltype(pyasr::Transitions::next), decltype(pyasr::Transitions::skip)>);
static_assert(kAllAre<double, decltype(pyasr::BestPath::log_likelihood),
                      decltype(pyasr::StatePosteriors::log_likelihood), decltype(pyasr::MllrOptions::min_count),
                      decltype(pyasr::MllrOptions::prior_count), decltype(pyasr::StoppingRule::min_count),
                      decltype(pyasr::StoppingRule::min_gain), decltype(pyasr::DecisionTree::Node::gain)>);
static_assert(kAllAre<int32_t, decltype(pyasr::Question::position), decltype(pyasr::DecisionTree::Node::question),
                      decltype(pyasr::DecisionTree::Node::yes), decltype(pyasr::DecisionTree::Node::no),
                      decltype(pyasr::DecisionTree::Node::leaf)>);
static_assert(kAllAre<int64_t, decltype(pyasr::StoppingRule::max_splits)>);
static_assert(kAllAre<Floats, decltype(pyasr::Gaussian::mean), decltype(pyasr::Gaussian::variance)>);
static_assert(kAllAre<Doubles, decltype(pyasr::MllrStatistics::counts), decltype(pyasr::MllrStatistics::sums)>);
static_assert(kAllAre<Ints, pyasr::Context, decltype(pyasr::BestPath::states), decltype(pyasr::Question::values)>);
static_assert(kAllAre<pyasr::Mixture, std::vector<pyasr::Gaussian>>);
static_assert(kAllAre<std::map<Ints, Doubles>, decltype(pyasr::TreeStatistics::rows)>);
static_assert(kAllAre<std::vector<pyasr::Question>, decltype(pyasr::DecisionTree::questions)>);
static_assert(pyasr::MllrOptions().min_count == 250 && pyasr::MllrOptions().prior_count == 500);
static_assert(pyasr::StoppingRule().min_count == 1 && pyasr::StoppingRule().min_gain == 0);
static_assert(pyasr::Transitions().stay == 0.5F && pyasr::Transitions().next == 0.5F && pyasr::Transitions().skip == 0);

constexpr int kDim = 3;
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

bool is_bad_input(const std::function<void()>& work) {
  try {
    work();
  } catch (const pyasr::InputError&) {
    return true;
  }
  return false;
}

Frames drawn(int64_t rows, int64_t columns, float lowest, float highest) {
  static std::mt19937 random(1);
  Frames frames{rows, columns, Floats(rows * columns)};
  for (float& value : frames.values) value = lowest + (highest - lowest) * static_cast<float>(random() % 10000) / 10000;
  return frames;
}

Frames rows_of(const Frames& frames, int64_t first, int64_t end) {
  return {end - first, frames.columns, {frames[first], frames[end]}};
}

// Of 1, 2 and 3 Gaussians.
Mixtures some_mixtures() {
  Mixtures mixtures;
  for (const Floats& weights : {Floats{1}, Floats{0.3F, 0.7F}, Floats{0.6F, 0, 0.4F}}) {
    pyasr::Mixture& mixture = mixtures.emplace_back();
    for (const float weight : weights)
      mixture.push_back({weight, drawn(1, kDim, -2, 2).values, drawn(1, kDim, 0.5F, 2).values});
  }
  return mixtures;
}

double weighted_density(const pyasr::Gaussian& gaussian, const float* frame) {
  const auto& [weight, mean, variance] = gaussian;
  double density = weight;
  for (int d = 0; d < kDim; ++d) {
    density *= std::exp(-std::pow(frame[d] - mean[d], 2) / (2 * variance[d])) / std::sqrt(6.283185307 * variance[d]);
  }
  return density;
}

double density(const pyasr::Mixture& mixture, const float* frame) {
  double sum = 0;
  for (const pyasr::Gaussian& gaussian : mixture) sum += weighted_density(gaussian, frame);
  return sum;
}

void likelihoods_are_sums_of_densities() {
  const Mixtures mixtures = some_mixtures();
  const Frames features = drawn(37, kDim, -3, 3), scores = pyasr::log_likelihoods(mixtures, features);
  const Frames shares = pyasr::gaussian_posteriors(mixtures[2], features);
  CHECK(scores.rows == 37 && scores.columns == 3 && shares.rows == 37 && shares.columns == 3);
  for (int64_t t = 0; t < features.rows; ++t) {
    for (int i = 0; i < 3; ++i) {
      CHECK_NEAR(scores[t][i], std::log(density(mixtures[i], features[t])), 1e-4);
      CHECK_NEAR(shares[t][i], weighted_density(mixtures[2][i], features[t]) / density(mixtures[2], features[t]), 1e-3);
    }
  }
  CHECK(pyasr::log_likelihoods(mixtures, {0, kDim, {}}).rows == 0);
  CHECK(pyasr::gaussian_posteriors(mixtures[1], {0, kDim, {}}).rows == 0);
}

void paths_are_the_best_and_the_sum_of_all() {
  constexpr int kFrames = 8, kStates = 6;
  const std::vector<pyasr::Transitions> moves = {{0.5F, 0.3F, 0.2F}, {0.2F, 0.5F, 0.3F}, {0.6F, 0.4F, 0},
                                                 {0, 0.9F, 0.1F},    {0.3F, 0.4F, 0.3F}, {0.7F, 0.3F, 0}};
  for (int round = 0; round < 10; ++round) {
    Frames scores = drawn(kFrames, kStates, -4, 0);
    scores.values[kStates + round] = -std::numeric_limits<float>::infinity();
    Ints path, best_path;
    double total = 0, best = 0;
    Doubles sums(kFrames * kStates);
    const std::function<void(int, double)> walk = [&](int state, double chance) {
      if (state == kStates && path.size() == kFrames) {
        total += chance;
        for (int t = 0; t < kFrames; ++t) sums[t * kStates + path[t]] += chance;
        if (chance > best) best_path = path;
        best = std::max(best, chance);
      }
      if (state >= kStates || path.size() == kFrames) return;
      chance *= std::exp(scores[static_cast<int64_t>(path.size())][state]);
      path.push_back(state);
      for (const float move : {moves[state].stay, moves[state].next, moves[state].skip}) walk(state++, chance * move);
      path.pop_back();
    };
    walk(0, 1);
    const auto [states, score] = pyasr::viterbi(scores, moves);
    const auto [posteriors, log_total] = pyasr::forward_backward(scores, moves);
    CHECK(states == best_path && posteriors.rows == kFrames && posteriors.columns == kStates);
    CHECK_NEAR(score, std::log(best), 1e-5);
    CHECK_NEAR(log_total, std::log(total), 1e-5);
    for (size_t i = 0; i < sums.size(); ++i) CHECK_NEAR(posteriors.values[i], sums[i] / total, 1e-4);
  }
}

struct Speech {
  Frames frames = drawn(200, kDim, 0, 1);
  Contexts contexts;
  std::vector<pyasr::Question> questions = {{0, {0}}, {0, {1, 2}}, {0, {0, 2, 900}}, {1, {3}}, {1, {0, 1}}, {1, {1}}};

  Speech() {
    for (int t = 0; t < frames.rows; ++t) {
      contexts.push_back({t % 5, t / 5 % 4});
      frames.values[t * kDim + t / 5 % 4 % kDim] += static_cast<float>(t % 5) * 0.7F;
    }
  }

  // The count and the value of a set of frames.
  std::pair<double, double> weigh(const Ints& rows, bool by_entropy) const {
    Doubles sums(kDim), squares(kDim);
    for (const int t : rows) {
      for (int d = 0; d < kDim; ++d) {
        sums[d] += frames[t][d];
        squares[d] += frames[t][d] * frames[t][d];
      }
    }
    const double count = by_entropy ? std::accumulate(sums.begin(), sums.end(), 0.0) : static_cast<double>(rows.size());
    double value = 0;
    for (int d = 0; d < kDim; ++d) {
      const double mean = sums[d] / count;
      value += count * (by_entropy ? mean * std::log(mean) : -0.5 * std::log(squares[d] / count - mean * mean + 0.1));
    }
    return {count, value};
  }

  // The rows of each node's frames, and the gain of the split that made each pair of nodes.
  std::pair<std::vector<Ints>, Doubles> grown(bool by_entropy, const pyasr::StoppingRule& rule) const {
    std::vector<Ints> nodes(1, Ints(frames.rows));
    std::iota(nodes[0].begin(), nodes[0].end(), 0);
    for (Doubles gains;;) {
      double best = rule.min_gain;
      Ints *parent = nullptr, best_halves[2];
      for (Ints& node : nodes) {
        for (const auto& [position, values] : questions) {
          Ints halves[2];
          for (const int t : node)
            halves[std::count(values.begin(), values.end(), contexts[t][position]) ^ 1].push_back(t);
          const auto yes = weigh(halves[0], by_entropy), no = weigh(halves[1], by_entropy);
          const double gain = yes.second + no.second - weigh(node, by_entropy).second;
          if (std::min(yes.first, no.first) < rule.min_count || !(gain > best + 1e-9)) continue;
          best = gain;
          parent = &node;
          std::copy_n(halves, 2, best_halves);
        }
      }
      if (parent == nullptr || static_cast<int64_t>(gains.size()) == rule.max_splits) return {nodes, gains};
      parent->clear();
      nodes.insert(nodes.end(), best_halves, best_halves + 2);
      gains.push_back(best);
    }
  }
};

void trees_make_the_best_split_until_their_rule_stops_them() {
  const Speech speech;
  const Contexts& contexts = speech.contexts;
  for (const auto criterion : {pyasr::SplitCriterion::kLikelihood, pyasr::SplitCriterion::kEntropy}) {
    pyasr::TreeStatistics statistics;
    statistics +=
        pyasr::tree_statistics(rows_of(speech.frames, 0, 13), {contexts.begin(), contexts.begin() + 13}, criterion);
    statistics +=
        pyasr::tree_statistics(rows_of(speech.frames, 13, 200), {contexts.begin() + 13, contexts.end()}, criterion);
    CHECK(statistics.criterion == criterion && statistics.rows.size() == 20);
    for (const pyasr::StoppingRule& rule : {pyasr::StoppingRule{3, 1, 0}, {99, 45, 0}, {99, 1, 5}}) {
      const pyasr::DecisionTree tree = pyasr::grow_tree(statistics, speech.questions, rule);
      const auto [nodes, gains] = speech.grown(criterion == pyasr::SplitCriterion::kEntropy, rule);
      CHECK(tree.nodes.size() == nodes.size() && nodes.size() > 3);
      CHECK(nodes.size() < pyasr::grow_tree(statistics, speech.questions).nodes.size());
      int32_t leaves = 0;
      for (size_t i = 0; i < std::min(nodes.size(), tree.nodes.size()); ++i) {
        const auto& [question, yes, no, leaf, gain] = tree.nodes[i];
        CHECK(nodes[i].empty() ? question >= 0 && no == yes + 1 && leaf == -1 : question == -1 && leaf == leaves++);
        if (question >= 0) CHECK_NEAR(gain, gains.at(yes / 2), 1e-3);
        for (const int t : nodes[i]) CHECK(tree.leaf(contexts[t]) == leaf);
      }
    }
  }
}

void mllr_statistics_add_up_to_the_weighted_frames() {
  const Mixtures mixtures = some_mixtures();
  const Frames features = drawn(50, kDim, -3, 3), posteriors = drawn(50, 3, 0, 1);
  pyasr::MllrStatistics statistics;
  statistics += pyasr::mllr_statistics(mixtures, rows_of(features, 0, 20), rows_of(posteriors, 0, 20));
  statistics += pyasr::mllr_statistics(mixtures, rows_of(features, 20, 50), rows_of(posteriors, 20, 50));
  statistics += {};
  CHECK(statistics.counts.size() == 6 && statistics.sums.size() == 6 * size_t{kDim});
  size_t row = 0;
  for (size_t i = 0; i < mixtures.size(); ++i) {
    for (const pyasr::Gaussian& gaussian : mixtures[i]) {
      Doubles sums(kDim + 1);
      for (int64_t t = 0; t < features.rows; ++t) {
        const double share =
            posteriors[t][i] * weighted_density(gaussian, features[t]) / density(mixtures[i], features[t]);
        for (int d = 0; d <= kDim; ++d) sums[d] += share * (d < kDim ? features[t][d] : 1);
      }
      for (int d = 0; d < kDim; ++d) CHECK_NEAR(statistics.sums[row * kDim + d], sums[d], 5e-3);
      CHECK_NEAR(statistics.counts[row++], sums[kDim], 5e-3);
    }
  }
}

void mllr_finds_an_affine_map() {
  const Mixtures mixtures = some_mixtures();
  const auto mapped = [](const Floats& x) { return Floats{x[1] + 1, 2 * x[0] - x[2], x[2] / 2}; };
  pyasr::MllrStatistics statistics;
  for (const pyasr::Mixture& mixture : mixtures) {
    for (const pyasr::Gaussian& gaussian : mixture) {
      statistics.counts.push_back(100 * gaussian.weight);  // one gets no speech
      for (const float value : mapped(gaussian.mean)) statistics.sums.push_back(statistics.counts.back() * value);
    }
  }
  const Mixtures moved = pyasr::mllr_update(mixtures, statistics, {1000, 0});
  for (size_t i = 0; i < mixtures.size(); ++i) {
    for (size_t g = 0; g < mixtures[i].size(); ++g) {
      CHECK(moved[i][g].weight == mixtures[i][g].weight && moved[i][g].variance == mixtures[i][g].variance);
      for (int d = 0; d < kDim; ++d) CHECK_NEAR(moved[i][g].mean[d], mapped(mixtures[i][g].mean)[d], 0.01);
    }
  }
  CHECK(pyasr::mllr_update(mixtures, {})[1][1].mean == mixtures[1][1].mean);
}

void bad_input_is_an_input_error() {
  const Frames one{1, 1, {0}}, three{3, 3, Floats(9)};
  const Mixtures unit = {{{1, {0}, {1}}}};
  for (const Mixtures& bad :
       {Mixtures{}, Mixtures{{}, unit[0]}, Mixtures{{{0.5F, {0}, {1}}}}, Mixtures{{{1, {0}, {0}}}},
        Mixtures{{{1, {kNan}, {1}}}}, Mixtures{{{1, {0}, {1, 1}}}}, Mixtures{{{1, {}, {}}}}}) {
    CHECK_BAD_INPUT(pyasr::log_likelihoods(bad, one));
  }
  for (const Frames& bad : {Frames{}, Frames{2, 1, {0}}, Frames{-1, 1, {}}, Frames{1, 1, {kNan}}, three}) {
    CHECK_BAD_INPUT(pyasr::gaussian_posteriors(unit[0], bad));
    CHECK_BAD_INPUT(pyasr::mllr_statistics(unit, one, bad));
    CHECK_BAD_INPUT(pyasr::tree_statistics(bad, {{0}}));
    CHECK_BAD_INPUT(pyasr::viterbi(bad, {{}}));
  }
  for (const pyasr::Transitions& last : {pyasr::Transitions{0, 0.5F, 0.5F}, {kNan, 1, 0}, {1, 0, 0}, {-1, 2, 0}}) {
    CHECK_BAD_INPUT(pyasr::viterbi(three, {{}, {}, last}));
    CHECK_BAD_INPUT(pyasr::forward_backward(three, {{}, {}, last}));
  }
  CHECK_BAD_INPUT(pyasr::forward_backward(rows_of(three, 0, 2), {{}, {}, {}}));

  pyasr::TreeStatistics rows = pyasr::tree_statistics({2, 1, {0, 5}}, {{0}, {1}});
  for (const pyasr::Context& bad : {Ints{-1}, Ints{1 << 16}, Ints(9)})
    CHECK_BAD_INPUT(pyasr::tree_statistics(one, {bad}));
  CHECK_BAD_INPUT(rows += pyasr::tree_statistics(one, {{0, 0}}));
  CHECK_BAD_INPUT(rows += pyasr::tree_statistics(rows_of(three, 0, 1), {{0}}, pyasr::SplitCriterion::kEntropy));
  for (const pyasr::Question& bad : {pyasr::Question{1, {0}}, {-1, {0}}, {0, {-1}}})
    CHECK_BAD_INPUT(pyasr::grow_tree(rows, {bad}));
  CHECK_BAD_INPUT(pyasr::grow_tree({}, {}));
  CHECK_BAD_INPUT(pyasr::grow_tree(rows, {}, {1, 0, 0}));
  CHECK_BAD_INPUT(pyasr::grow_tree(rows, {{0, {0}}}).leaf({}));
  CHECK_BAD_INPUT(pyasr::DecisionTree().leaf({0}));

  CHECK_BAD_INPUT(pyasr::MllrStatistics{{1}, {1}} += {{1}, {1, 1}});
  for (const pyasr::MllrStatistics& bad : {pyasr::MllrStatistics{{1, 1}, {1, 1}}, {{-1}, {1}}, {{1}, {kNan}}}) {
    CHECK_BAD_INPUT(pyasr::mllr_update(unit, bad));
  }
  CHECK_BAD_INPUT(pyasr::mllr_update(unit, {}, {0, 0}));
}

}  // namespace

int main() {
  check::run("steps", "likelihoods are sums of densities", likelihoods_are_sums_of_densities);
  check::run("steps", "paths are the best and the sum of all", paths_are_the_best_and_the_sum_of_all);
  check::run("steps", "trees make the best split until their rule stops them",
             trees_make_the_best_split_until_their_rule_stops_them);
  check::run("steps", "MLLR statistics add up to the weighted frames", mllr_statistics_add_up_to_the_weighted_frames);
  check::run("steps", "MLLR finds an affine map", mllr_finds_an_affine_map);
  check::run("steps", "bad input is an InputError", bad_input_is_an_input_error);
  return check::finish();
}
