#include "pyasr/aligner.h"

#include <cmath>

#include "pyasr/features/resample.h"
#include "pyasr/hmm/aligner.h"
#include "pyasr/model/lexicon.h"
#include "pyasr/model/scoring.h"
#include "pyasr/model/speaker.h"
#include "pyasr/model/word_keys.h"
#include "pyasr/timing/adaptation.h"
#include "pyasr/timing/edges.h"
#include "pyasr/timing/settings.h"
#include "pyasr/timing/spectral_change.h"
#include "pyasr/tree/events.h"

namespace pyasr {
namespace {

using Words = std::vector<Lexicon::Word>;

std::string listed(const std::vector<std::string>& names) {
  constexpr size_t kMost = 40;
  std::string text;
  for (size_t i = 0; i < std::min(names.size(), kMost); ++i) text += (i > 0 ? ", " : "") + names[i];
  return names.size() > kMost ? text + ", ..." : text;
}

int32_t index_of(const std::vector<std::string>& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? kUnknown : static_cast<int32_t>(found - names.begin());
}

// Gives spoken noise to the words that have no pronunciation, and returns those that are no remarks.
std::vector<std::string> fill_gaps(Words& words) {
  std::vector<std::string> missing;
  double spoken = 0;
  for (Lexicon::Word& word : words) {
    const bool is_word = !is_noise(word.spelling);
    if (is_word) ++spoken;
    if (!word.variants.empty()) continue;
    if (is_word) missing.push_back(word.spelling);
    word.variants.push_back({"spn", "spn"});
  }
  if (spoken - static_cast<double>(missing.size()) < timing::kLeastCoverage * spoken) {
    throw InputError(
        "the lexicon lacks nearly all of the transcript's words. Name the model's language, or add them: " +
        listed(missing));
  }
  return missing;
}

void check_sound(const Audio& audio) {
  const auto differs = [&](float sample) { return sample != audio.samples.front(); };
  if (std::none_of(audio.samples.begin(), audio.samples.end(), differs)) throw InputError("the audio has no sound.");
}

// One transcript against one run of frames.
class Pass {
 public:
  Pass(const ModelParts& model, const Scoring& scoring, const Pronunciations& pronunciations, int32_t language,
       Matrix<const float> frames)
      : model_(model),
        hmms_(scoring.hmms()),
        pronunciations_(pronunciations),
        language_(language),
        frames_(frames),
        scorer_(scoring.scorer()),
        frame_starts_{0, frames.rows},
        word_starts_{0, pronunciations.words()} {
    for (int32_t word = 0; word < pronunciations.words(); ++word) words_.push_back(word);
    search_.beam = static_cast<float>(timing::kBeam * model.score_scale);
    search_.graph.weight = static_cast<float>(timing::kGraphWeight * model.score_scale);
  }

  std::vector<Token> best_path() {
    std::vector<Token> tokens = align(hmms_, pronunciations_, *scorer_, utterance(), search_).tokens;
    if (tokens.empty()) {
      throw InputError(
          "the audio is too short for its transcript, or does not fit it. Check that they belong together.");
    }
    return tokens;
  }

  void adapt(Adaptation& adaptation) {
    const std::vector<Token> tokens = best_path();
    const std::vector<int32_t> by_state = distributions_of(tokens);
    std::vector<int32_t> frames, distributions;
    std::vector<float> weights;
    for (size_t token = 0; token < tokens.size(); ++token) {
      for (int state = 0; state < kStates; ++state) {
        const int32_t stay = tokens[token].frames[state];
        const float share = timing::kLongestVisit / static_cast<float>(std::max(stay, timing::kLongestVisit));
        for (int32_t i = 0; i < stay; ++i) {
          frames.push_back(static_cast<int32_t>(frames.size()));
          distributions.push_back(by_state[token * kStates + state]);
          weights.push_back(tokens[token].phone <= kNoise ? float{fmllr::kPauseWeight} : share);
        }
      }
    }
    adaptation.update({frames, distributions, weights});
  }

  std::vector<double> mean_edges(const std::vector<Token>& tokens, double duration) {
    const Occupancy all = align_softly(hmms_, pronunciations_, *scorer_, utterance(), search_,
                                       {static_cast<float>(timing::kPosteriorScale / model_.score_scale)})
                              .occupancy;
    std::vector<int32_t> stays;
    for (const Token& token : tokens) stays.insert(stays.end(), token.frames.begin(), token.frames.end());
    const std::vector<int32_t> distributions = distributions_of(tokens);
    return timing::mean_edges(stays, distributions, {all.frames, all.distributions, all.weights}, model_.frame_shift,
                              duration);
  }

 private:
  Utterances utterance() const { return {frames_, frame_starts_, words_, word_starts_, {&language_, 1}}; }

  // One for each state of each token.
  std::vector<int32_t> distributions_of(const std::vector<Token>& tokens) const {
    std::vector<int32_t> phones, positions;
    for (const Token& token : tokens) {
      phones.push_back(token.phone);
      positions.push_back(token.position);
    }
    const Tree& tree = hmms_.tree();
    const int64_t starts[] = {0, static_cast<int64_t>(tokens.size())};
    const std::vector<Event> events = state_events(phones, positions, {starts, 2}, {&language_, 1}, tree.context());
    std::vector<int32_t> distributions(events.size());
    for (size_t i = 0; i < events.size(); ++i) distributions[i] = tree.distribution(events[i]);
    return distributions;
  }

  const ModelParts& model_;
  const Hmms& hmms_;
  const Pronunciations& pronunciations_;
  int32_t language_;
  Matrix<const float> frames_;
  std::unique_ptr<Scorer> scorer_;
  AlignOptions search_;
  std::vector<int64_t> frame_starts_, word_starts_;
  std::vector<int32_t> words_;
};

// A label for each token, from one field of the variants that were said.
std::vector<std::string> labels(const std::vector<Token>& tokens, const Words& words, const Pronunciations& numbered,
                                std::string Lexicon::Variant::* field) {
  std::vector<std::string> found;
  while (found.size() < tokens.size()) {
    const Token& token = tokens[found.size()];
    const std::string names =
        token.word < 0 ? "sil" : words[token.word].variants[token.variant - numbered.first_variant(token.word)].*field;
    for (std::string& name : split_at_spaces(names)) found.push_back(std::move(name));
  }
  return found;
}

}  // namespace

struct Aligner::State {
  Model model;
  const ModelParts& parts;
  Scoring gaussians{parts, Scoring::kGaussians, timing::kSilenceBonus};
  Scoring with_network{parts, Scoring::kWithNetwork, timing::kSilenceBonus};
  int32_t language = kUnknown;
  Lexicon lexicon = {};
  std::map<std::string, int32_t> stand_ins = {};

  // The caller's choice; or else the phone's longest beginning that is well trained, as "a" is of "aː".
  int32_t unit_for(const std::string& phone) const {
    if (const auto chosen = stand_ins.find(phone); chosen != stand_ins.end()) return chosen->second;
    const int32_t own = index_of(parts.units, phone);
    if (own == kSilence || own == kNoise) return own;
    int32_t best = own;
    for (size_t length = phone.size(); length > 0; --length) {
      const int32_t unit = index_of(parts.units, std::string_view(phone).substr(0, length));
      if (unit <= kNoise) continue;
      if (parts.unit_frames[unit] >= timing::kTrainedFrames) return unit;
      if (best == kUnknown || parts.unit_frames[unit] > parts.unit_frames[best]) best = unit;
    }
    if (best != kUnknown) return best;
    throw InputError("the model has no phone like \"" + phone +
                     "\". Write it in IPA, or map it to one of the model's.");
  }

  Pronunciations numbered(const Words& words) const {
    std::vector<int32_t> word_starts = {0}, variant_starts = {0}, phones;
    std::vector<float> log_probabilities;
    for (const Lexicon::Word& word : words) {
      for (const Lexicon::Variant& variant : word.variants) {
        for (const std::string& phone : split_at_spaces(variant.units)) phones.push_back(unit_for(phone));
        variant_starts.push_back(static_cast<int32_t>(phones.size()));
        log_probabilities.push_back(static_cast<float>(std::log(variant.probability)));
      }
      word_starts.push_back(static_cast<int32_t>(log_probabilities.size()));
    }
    return {word_starts, variant_starts, phones, log_probabilities};
  }
};

Aligner::Aligner(const Model& model, const std::string& language) : state_(new State{model, *model.parts_}) {
  const ModelParts& parts = state_->parts;
  if (language.empty() && parts.languages.size() != 1) return;
  state_->language = language.empty() ? 0 : index_of(parts.languages, language);
  if (state_->language == kUnknown) {
    throw InputError(parts.name + ": the model has no language \"" + language + "\": choose from " +
                     listed(parts.languages) + ".");
  }
  try {
    const std::string& name = parts.languages[state_->language];
    state_->lexicon = Lexicon(parts.lexicons[name], parts.writings.find(name));
  } catch (const std::invalid_argument& cause) {
    throw parts_do_not_fit(parts.name, cause);
  }
}

Aligner::Aligner(Aligner&& other) noexcept = default;
Aligner& Aligner::operator=(Aligner&& other) noexcept = default;
Aligner::~Aligner() = default;

void Aligner::add_word(const std::string& word, const std::string& phones) {
  try {
    for (const std::string& phone : split_at_spaces(phones)) state_->unit_for(phone);
    state_->lexicon.add(word, phones);
  } catch (const std::exception& cause) {
    throw InputError("cannot add \"" + word + "\": " + cause.what());
  }
}

void Aligner::map_phone(const std::string& phone, const std::string& stand_in) {
  const int32_t unit = index_of(state_->parts.units, stand_in);
  if (unit == kUnknown) {
    throw InputError("\"" + phone + "\" is mapped to \"" + stand_in +
                     "\", which the model lacks. Choose from its phones().");
  }
  state_->stand_ins[phone] = unit;
}

Times Aligner::align(const Audio& audio, const std::string& transcript, bool adapt) const {
  Times times;
  Words words = state_->lexicon.words_of(transcript);
  times.missing_words = fill_gaps(words);
  const Pronunciations pronunciations = state_->numbered(words);

  const ModelParts& parts = state_->parts;
  std::vector<Token> tokens;
  std::vector<double> edges;
  try {
    const Speaker speaker(parts, {audio.samples}, audio.rate);
    check_sound(audio);
    Adaptation adaptation(parts, view(speaker.features()));
    for (int round = 0; adapt && round < timing::kAdaptations; ++round) {
      Pass(parts, state_->gaussians, pronunciations, state_->language, adaptation.features()).adapt(adaptation);
    }
    const Frames frames =
        state_->with_network.frames(adaptation.features(), speaker.network_outputs(adaptation.features()));
    Pass last(parts, state_->with_network, pronunciations, state_->language, view(frames));
    tokens = last.best_path();
    edges = last.mean_edges(tokens, static_cast<double>(audio.samples.size()) / audio.rate);
  } catch (const std::invalid_argument& cause) {
    throw parts_do_not_fit(parts.name, cause);
  }
  const std::vector<double> change = timing::spectral_change(resample(audio.samples, audio.rate, timing::kRate));
  edges = timing::refined_edges(edges, labels(tokens, words, pronunciations, &Lexicon::Variant::units), change);
  edges = timing::spaced_edges(edges);

  const std::vector<std::string> symbols = labels(tokens, words, pronunciations, &Lexicon::Variant::symbols);
  for (size_t i = 0; i < tokens.size(); ++i) {
    times.phones.push_back({edges[i], edges[i + 1], symbols[i]});
    if (tokens[i].word < 0) continue;
    if ((tokens[i].position & kWordStart) != 0) times.words.push_back({edges[i], 0, words[tokens[i].word].spelling});
    times.words.back().end = edges[i + 1];
  }
  return times;
}

}  // namespace pyasr
