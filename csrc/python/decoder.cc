#include <mutex>

#include "decodable.h"
#include "lattices.h"
#include "pyasr/decoder/search.h"
#include "pyasr/recognition/pauses.h"
#include "pyasr/recognition/settings.h"
#include "pyasr/recognizer.h"

namespace pyasr::python {
namespace {

py::tuple to_columns(std::vector<Hypothesis>&& hypotheses) {
  py::list lattices;
  std::vector<int64_t> word_starts = {0};
  std::vector<int32_t> words;
  std::vector<double> scores;
  Array<bool> complete(static_cast<py::ssize_t>(hypotheses.size()));
  for (Hypothesis& hypothesis : hypotheses) {
    if (hypothesis.lattice.frames.empty()) {
      lattices.append(py::none());
    } else {
      lattices.append(to_arrays(std::move(hypothesis.lattice)));
    }
    for (const Hypothesis::Word& word : hypothesis.words) {
      words.insert(words.end(), {word.word, word.variant, word.first_frame, word.end_frame});
    }
    word_starts.push_back(word_starts.back() + static_cast<int64_t>(hypothesis.words.size()));
    complete.mutable_at(scores.size()) = hypothesis.complete;
    scores.push_back(hypothesis.score);
  }
  const py::ssize_t count = word_starts.back();
  return py::make_tuple(to_array(std::move(word_starts)), to_array(std::move(words), {count, 4}),
                        to_array(std::move(scores)), complete, lattices);
}

// A search that lasts from call to call, and with it the part of the search space that it has unfolded.
struct Decoder {
  Decoder(const Network& network, const SearchOptions& options) : search(network, options) {}
  Search search;
  std::mutex busy;
};

py::tuple decode(Decoder& decoder, const Decodable& decodable, const Array<int64_t>& start_array) {
  const Matrix<const float> features = matrix(decodable.frames);
  const Span<const int64_t> starts = span(start_array);
  require(is_partition(starts, features.rows), "starts must rise from 0 to the number of frames");
  return to_columns(without_gil([&] {
    const std::unique_ptr<Scorer> scorer = decodable.make_scorer();
    const std::lock_guard<std::mutex> lock(decoder.busy);
    std::vector<Hypothesis> hypotheses;
    for (int64_t utterance = 0; utterance + 1 < starts.size; ++utterance) {
      scorer->reset(features.slice(starts[utterance], starts[utterance + 1]));
      hypotheses.push_back(decoder.search.decode(*scorer));
    }
    return hypotheses;
  }));
}

void bind_options(py::module_& module) {
  const SearchOptions defaults;
  py::class_<SearchOptions>(module, "SearchOptions")
      .def(py::init<float, float, int32_t, float, float, float, int64_t, float, float>(), py::kw_only(),
           "beam"_a = defaults.beam, "word_beam"_a = defaults.word_beam, "max_active"_a = defaults.max_active,
           "lm_weight"_a = defaults.lm_weight, "word_penalty"_a = defaults.word_penalty,
           "silence_probability"_a = defaults.silence_probability, "cache_size"_a = defaults.cache_size,
           "lattice_beam"_a = defaults.lattice_beam, "acoustic_lookahead"_a = defaults.acoustic_lookahead)
      .def_readwrite("cache_size", &SearchOptions::cache_size);
}

void bind_settings(py::module_& module) {
  module.attr("LM_WEIGHT") = recognition::kLmWeight;
  module.attr("BEAM") = recognition::kBeam;
  module.attr("MAX_ACTIVE") = recognition::kMaxActive;
  module.attr("SILENCE_PROBABILITY") = recognition::kSilenceProbability;
  module.attr("WORD_BEAM_SHARE") = recognition::kWordBeamShare;
  module.attr("ACOUSTIC_LOOKAHEAD") = recognition::kAcousticLookahead;
  module.attr("FIRST_BEAM_SHARE") = recognition::kFirstBeamShare;
  module.attr("FIRST_ACTIVE_SHARE") = recognition::kFirstActiveShare;
  module.attr("PIECES_BEAM_SHARE") = recognition::kPiecesBeamShare;
  module.attr("PIECES_ACTIVE_SHARE") = recognition::kPiecesActiveShare;
  module.attr("SECONDS_TO_ADAPT") = recognition::kSecondsToAdapt;
  module.attr("SECONDS_TO_ADAPT_BESIDE_NETWORK") = recognition::kSecondsToAdaptBesideNetwork;
  module.attr("PHONE_BONUS") = recognition::kPhoneBonus;
  module.attr("MOST_BONUSES") = recognition::kMostBonuses;
  module.attr("LEAST_OVERLAP") = recognition::kLeastOverlap;
  module.attr("RARE_QUANTILE") = recognition::kRareQuantile;
  module.attr("MOST_MISSING_MASS") = recognition::kMostMissingMass;
  module.attr("LONGEST_WHOLE") = recognition::kLongestWhole;
  module.attr("SHORTEST_PIECE") = recognition::kShortestPiece;
  module.attr("LONGEST_PIECE") = recognition::kLongestPiece;
}

py::list recognized(const Recognizer& recognizer, const py::list& utterances) {
  std::vector<Audio> all;
  for (const py::handle utterance : utterances) {
    const auto [samples, rate] = utterance.cast<std::pair<Array<float>, int>>();
    all.push_back({{span(samples).begin(), span(samples).end()}, rate});
  }
  py::list results;
  for (const Recognition& result : without_gil([&] { return recognizer.recognize_speaker(all); })) {
    py::list words;
    for (const Interval& word : result.words) words.append(py::make_tuple(word.start, word.end, word.label));
    results.append(words);
  }
  return results;
}

// That of C++ programs, bound so that the tests can hold it against `decode`. Local, or a user's own module could not
// bind it.
void bind_recognizer(py::module_& module) {
  py::class_<Recognizer>(module, "Recognizer", py::module_local())
      .def(py::init([](const Model& model, const std::string& language, const std::string& vocabulary,
                       const std::string& arpa_file, bool adapt) {
             using Kind = Recognizer::Vocabulary;
             const Kind kind = vocabulary == "open"     ? Kind::kOpen
                               : vocabulary == "closed" ? Kind::kClosed
                                                        : Kind::kUsual;
             return Recognizer(model, {language, kind, arpa_file, adapt});
           }),
           "model"_a, "language"_a = "", "vocabulary"_a = "", "lm"_a = "", "adapt"_a = true)
      .def("add_word", &Recognizer::add_word, "word"_a, "phones"_a)
      .def("map_phone", &Recognizer::map_phone, "phone"_a, "stand_in"_a)
      .def("recognize_speaker", &recognized, "utterances"_a);
}

}  // namespace

void bind_decoder(py::module_& module) {
  bind_options(module);
  bind_settings(module);
  bind_recognizer(module);
  module.def(
      "quietest_cuts", [](const Array<double>& levels) { return to_array(recognition::quietest_cuts(span(levels))); },
      "levels"_a);
  module.def(
      "is_silent", [](const Array<double>& levels, double loud) { return recognition::is_silent(span(levels), loud); },
      "levels"_a, "loud"_a);
  py::class_<Network>(module, "Network")
      .def(py::init([](const Hmms& hmms, const Pronunciations& pronunciations, const Ngram& lm,
                       const Array<int32_t>& lm_words, int32_t language, const Array<int32_t>& joint_array) {
             const Span<const int32_t> words = span(lm_words), joints = span(joint_array);
             return without_gil(
                 [&] { return std::make_unique<Network>(hmms, pronunciations, lm, words, language, joints); });
           }),
           "hmms"_a, "pronunciations"_a, "lm"_a, "lm_words"_a, "language"_a = kUnknown, "joints"_a = Array<int32_t>(0),
           py::keep_alive<1, 2>(), py::keep_alive<1, 4>());
  py::class_<Decoder>(module, "Decoder")
      .def(py::init<const Network&, const SearchOptions&>(), "network"_a, "options"_a, py::keep_alive<1, 2>())
      .def("decode", &decode, "decodable"_a, "starts"_a);
}

}  // namespace pyasr::python
