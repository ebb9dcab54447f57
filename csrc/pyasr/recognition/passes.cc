#include "pyasr/recognition/passes.h"

#include <numeric>

#include "pyasr/gmm/scorer.h"
#include "pyasr/hmm/aligner.h"
#include "pyasr/lattice/open_words.h"
#include "pyasr/recognition/settings.h"
#include "pyasr/timing/settings.h"
#include "pyasr/tree/events.h"

namespace pyasr::recognition {
namespace {

constexpr int64_t kEdgeColumns = 2;  // the last of a network's outputs

// Each distribution as one Gaussian with its mean and variance.
Mixtures merged_mixtures(const ModelParts& model) {
  const int32_t count = model.mixtures.distributions(), dim = model.mixtures.dim();
  const Matrix<const float> means = model.stored.means.matrix(), variances = model.stored.variances.matrix();
  Frames centres = zeros(count, dim), spreads = zeros(count, dim);
  for (int32_t i = 0; i < count; ++i) {
    const Mixtures::Distribution& own = model.mixtures[i];
    const float* weights = &model.stored.weights.values[own.first_weight];
    for (int32_t d = 0; d < dim; ++d) {
      float &centre = writable(centres)[i][d], &spread = writable(spreads)[i][d];
      for (int32_t g = 0; g < own.size; ++g) centre += weights[g] * means[own.first_gaussian + g][d];
      for (int32_t g = 0; g < own.size; ++g) {
        const float distance = means[own.first_gaussian + g][d] - centre;
        spread += weights[g] * (variances[own.first_gaussian + g][d] + distance * distance);
      }
    }
  }
  std::vector<int32_t> numbers(count + 1);
  std::iota(numbers.begin(), numbers.end(), 0);
  return {view(centres), view(spreads), numbers, {numbers.data(), count}, std::vector<float>(count, 1)};
}

// The numbers of pieces from all over the speech, until they have so many frames or there are no more.
std::vector<uint32_t> sample_of(Span<const int64_t> starts, double frames) {
  constexpr uint32_t kGoldenRatio = 0x9E3779B9;  // its multiples wrap around evenly
  std::vector<uint32_t> order(starts.size - 1);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [](uint32_t a, uint32_t b) { return a * kGoldenRatio < b * kGoldenRatio; });
  size_t taken = 0;
  for (; taken < order.size() && frames > 0; ++taken)
    frames -= static_cast<double>(starts[order[taken] + 1] - starts[order[taken]]);
  order.resize(taken);
  return order;
}

// The distribution of each aligned frame. Pauses count for little, and a long stay in one state for no more than a
// short.
struct AlignedFrames {
  std::vector<int32_t> frames, distributions;
  std::vector<float> weights;

  void add(const Tree& tree, const std::vector<Token>& tokens, int32_t language, int64_t frame) {
    std::vector<int32_t> phones(tokens.size()), positions(tokens.size());
    std::transform(tokens.begin(), tokens.end(), phones.begin(), std::mem_fn(&Token::phone));
    std::transform(tokens.begin(), tokens.end(), positions.begin(), std::mem_fn(&Token::position));
    const std::vector<int64_t> starts = {0, static_cast<int64_t>(tokens.size())};
    size_t visit = 0;
    for (const Event& event : state_events(phones, positions, starts, {&language, 1}, tree.context())) {
      const int32_t stay = tokens[visit++ / kStates].frames[event[kState]];
      const double share = double{timing::kLongestVisit} / std::max(stay, timing::kLongestVisit);
      for (int32_t i = 0; i < stay; ++i) frames.push_back(static_cast<int32_t>(frame++));
      distributions.resize(frames.size(), tree.distribution(event));
      weights.resize(frames.size(), static_cast<float>(event[kCentre] <= kNoise ? fmllr::kPauseWeight : share));
    }
  }
};

Frames word_edges(Matrix<const float> outputs) {
  Frames edges = zeros(outputs.cols == 0 ? 0 : outputs.rows, kEdgeColumns);
  for (int64_t t = 0; t < edges.rows; ++t) std::copy_n(outputs[t + 1] - kEdgeColumns, kEdgeColumns, writable(edges)[t]);
  return edges;
}

}  // namespace

// With no transcript to hold it back, silence with a bonus would swallow short words.
Passes::Passes(const ModelParts& model, Grammar grammar, int32_t language, bool adapt)
    : model_(model),
      grammar_(std::move(grammar)),
      language_(language),
      has_network_(model.network.has_value()),
      gaussians_(model, Scoring::kGaussians, 0),
      sum_(model, Scoring::kWithNetwork, 0),
      last_network_(grammar_.network(sum_.hmms())) {
  if (!adapt) return;
  first_network_ = has_network_ ? grammar_.network(gaussians_.hmms()) : last_network_;
  if (has_network_) merged_ = merged_mixtures(model);
}

SearchOptions Passes::search_options(bool is_first_pass) const {
  const double lm_weight = kLmWeight * grammar_.lm_weight() * model_.score_scale;
  double beam = kBeam * lm_weight, active = kMaxActive;
  if (grammar_.is_open() && has_network_) {
    beam *= kPiecesBeamShare;
    active *= kPiecesActiveShare;
  }
  if (is_first_pass) {
    beam *= kFirstBeamShare;
    active *= kFirstActiveShare;
  }
  SearchOptions options;
  options.beam = static_cast<float>(beam);
  options.word_beam = static_cast<float>(kWordBeamShare * beam);
  options.max_active = static_cast<int32_t>(active);
  options.lm_weight = static_cast<float>(lm_weight);
  options.silence_probability = static_cast<float>(kSilenceProbability);
  options.lattice_beam = grammar_.is_open() && !is_first_pass ? static_cast<float>(kLatticeBeam * lm_weight) : 0;
  options.acoustic_lookahead = language_ == kUnknown ? 0 : float{kAcousticLookahead};
  return options;
}

void Passes::adapt(const Speaker& speaker, Adaptation& adaptation) const {
  const Span<const int64_t> starts = speaker.starts();
  const double seconds = has_network_ ? kSecondsToAdaptBesideNetwork : kSecondsToAdapt;
  const auto features_of = [&](size_t piece) { return adaptation.features().slice(starts[piece], starts[piece + 1]); };

  Search search(*first_network_, search_options(true));
  GaussianScorer first_scorer(merged_ ? *merged_ : model_.mixtures), scorer(model_.mixtures);
  std::vector<std::pair<uint32_t, Pronunciations>> guesses;
  for (const uint32_t piece : sample_of(starts, seconds / model_.frame_shift)) {
    first_scorer.reset(features_of(piece));
    guesses.emplace_back(piece, grammar_.pronunciations_of(search.decode(first_scorer)));
  }

  const AlignOptions options{
      static_cast<float>(timing::kBeam * model_.score_scale),
      {Graph::Options().silence_probability, static_cast<float>(timing::kGraphWeight * model_.score_scale)}};
  for (int round = 0; round < timing::kAdaptations; ++round) {
    AlignedFrames aligned;
    for (const auto& [piece, said] : guesses) {
      std::vector<int32_t> words(said.words());
      std::iota(words.begin(), words.end(), 0);
      const std::vector<int64_t> frames = {0, features_of(piece).rows}, word_starts = {0, said.words()};
      const Utterances one{features_of(piece), frames, words, word_starts, {&language_, 1}};
      aligned.add(model_.tree, align(gaussians_.hmms(), said, scorer, one, options).tokens, language_, starts[piece]);
    }
    adaptation.update({aligned.frames, aligned.distributions, aligned.weights});
  }
}

std::vector<std::vector<HeardWord>> Passes::run(const Speaker& speaker) const {
  Adaptation adaptation(model_, view(speaker.features()));
  if (first_network_) adapt(speaker, adaptation);
  const Frames outputs = speaker.network_outputs(adaptation.features());
  const Frames frames = sum_.frames(adaptation.features(), outputs);
  const std::unique_ptr<Scorer> scorer = sum_.scorer();
  const SearchOptions options = search_options(false);
  Search search(*last_network_, options);
  const Span<const int64_t> starts = speaker.starts();
  std::vector<std::vector<HeardWord>> words;
  for (int64_t piece = 0; piece + 1 < starts.size; ++piece) {
    scorer->reset(view(frames).slice(starts[piece], starts[piece + 1]));
    Hypothesis best = search.decode(*scorer);
    for (float& cost : best.lattice.costs) cost /= options.lm_weight;
    words.push_back(grammar_.words_of(best, view(word_edges(view(outputs).slice(starts[piece], starts[piece + 1])))));
  }
  return words;
}

}  // namespace pyasr::recognition
