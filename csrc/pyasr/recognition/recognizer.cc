#include "pyasr/recognizer.h"

#include <mutex>

#include "pyasr/features/resample.h"
#include "pyasr/recognition/passes.h"
#include "pyasr/recognition/pauses.h"

namespace pyasr {
namespace {

using namespace recognition;

// One speaker's utterances, at one rate and cut into pieces.
struct Speech {
  struct Place {
    size_t utterance;
    double start, end;  // seconds
  };

  explicit Speech(Span<const Audio> utterances) {
    for (const Audio& audio : utterances) {
      const auto is_finite = [](float sample) { return std::isfinite(sample); };
      if (audio.rate < kLowestRate || audio.rate > kHighestRate ||
          !std::all_of(audio.samples.begin(), audio.samples.end(), is_finite)) {
        throw InputError(
            "the audio must have a sampling rate from 1,000 to 768,000, and no sample that is NaN or infinite.");
      }
      rate = std::max(rate, audio.rate);
    }
    for (int64_t number = 0; number < utterances.size; ++number) {
      const Audio& audio = utterances[number];
      for (const Span<const float> piece : cut_at_pauses(audio.samples, audio.rate)) {
        const auto first = static_cast<double>(piece.data - audio.samples.data());
        places.push_back(
            {static_cast<size_t>(number), first / audio.rate, (first + static_cast<double>(piece.size)) / audio.rate});
        pieces.push_back(
            audio.rate == rate ? piece : Span<const float>(resampled.emplace_back(resample(piece, audio.rate, rate))));
      }
    }
  }

  int rate = 0;
  std::vector<Span<const float>> pieces;
  std::vector<Place> places;
  std::vector<std::vector<float>> resampled;
};

}  // namespace

struct Recognizer::State {
  Model model;
  const ModelParts& parts;
  Options options;
  Dictionary dictionary;
  std::optional<ArpaModel> lm = {};
  std::optional<Pieces> pieces = {};
  std::mutex building = {};
  std::unique_ptr<const Passes> passes = {};  // none until they are needed

  const Passes& built() {
    const std::lock_guard<std::mutex> lock(building);
    if (!passes) {
      const std::string& lm_name = options.arpa_file.empty() ? parts.name : options.arpa_file;
      passes = std::make_unique<const Passes>(parts,
                                              pieces ? Grammar(dictionary, *pieces) : Grammar(dictionary, lm, lm_name),
                                              dictionary.language(), options.adapt);
    }
    return *passes;
  }

  std::vector<Recognition> recognize(Span<const Audio> utterances) {
    const Speech speech(utterances);
    std::vector<std::vector<HeardWord>> heard;
    try {
      const Passes& ready = built();
      if (!speech.pieces.empty()) heard = ready.run(Speaker(parts, speech.pieces, speech.rate));
    } catch (const std::invalid_argument& cause) {
      throw parts_do_not_fit(parts.name, cause);
    }
    std::vector<Recognition> results(utterances.size);
    for (size_t piece = 0; piece < heard.size(); ++piece) {
      const Speech::Place& place = speech.places[piece];
      const auto second = [&](int32_t frame) { return std::min(place.start + frame * parts.frame_shift, place.end); };
      Recognition& result = results[place.utterance];
      for (const HeardWord& word : heard[piece]) {
        result.text += (result.words.empty() ? "" : " ") + word.spelling;
        result.words.push_back({second(word.first_frame), second(word.end_frame), word.spelling});
      }
    }
    return results;
  }
};

Recognizer::Recognizer(const Model& model) : Recognizer(model, Options()) {}

Recognizer::Recognizer(const Model& model, const Options& options) {
  const ModelParts& parts = *model.parts_;
  const bool has_file = !options.arpa_file.empty();
  if (has_file && options.vocabulary == Vocabulary::kOpen) {
    throw InputError("an open vocabulary has the language model that `pyasr port` made, and takes no ARPA file.");
  }
  try {
    state_.reset(new State{model, parts, options, Dictionary(parts, options.language)});
    const bool is_usual = options.vocabulary == Vocabulary::kUsual && !has_file;
    if (is_usual ? is_usually_open(parts.file) : options.vocabulary == Vocabulary::kOpen) {
      state_->pieces = stored_pieces(parts.file, parts.network.has_value());
      if (state_->pieces) return;
      throw InputError(parts.name +
                       ": the model has no pieces of words for an open vocabulary: make one with `pyasr port`.");
    }
    state_->lm = has_file ? read_arpa_file(options.arpa_file) : stored_words(parts.file);
  } catch (const std::invalid_argument& cause) {
    throw parts_do_not_fit(parts.name, cause);
  }
}

Recognizer::Recognizer(Recognizer&& other) noexcept = default;
Recognizer& Recognizer::operator=(Recognizer&& other) noexcept = default;
Recognizer::~Recognizer() = default;

void Recognizer::add_word(const std::string& word, const std::string& phones) {
  state_->dictionary.add(word, phones);
  state_->passes.reset();
}

void Recognizer::map_phone(const std::string& phone, const std::string& stand_in) {
  state_->dictionary.map_phone(phone, stand_in);
  state_->passes.reset();
}

Recognition Recognizer::recognize(const Audio& audio) const { return std::move(state_->recognize({&audio, 1})[0]); }

std::vector<Recognition> Recognizer::recognize_speaker(const std::vector<Audio>& utterances) const {
  return state_->recognize(utterances);
}

}  // namespace pyasr
