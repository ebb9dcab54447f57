// Public. The times of a transcript's words and phones, found as `pyasr align` finds them.
#pragma once

#include "pyasr/model.h"

namespace pyasr {

struct Interval {
  double start = 0;  // seconds
  double end = 0;
  std::string label;
};

struct Times {
  std::vector<Interval> words;             // spelt as in the lexicon
  std::vector<Interval> phones;            // in the lexicon's symbols, with "sil" for pauses
  std::vector<std::string> missing_words;  // those that the lexicon lacks, which were aligned as spoken noise
};

// Threads may call align() at once, while none changes the aligner.
class Aligner {
 public:
  // Starts with the lexicon that the model keeps for `language`. A model of one language needs no name; one of
  // several, given none, starts with no words.
  explicit Aligner(const Model& model, const std::string& language = "");
  Aligner(Aligner&& other) noexcept;
  Aligner& operator=(Aligner&& other) noexcept;
  ~Aligner();

  // Adds a word, or a further pronunciation of one. The phones are IPA, with spaces between: "h a l oː".
  void add_word(const std::string& word, const std::string& phones);
  // Lets one of Model::phones() stand in for a phone of the lexicon.
  void map_phone(const std::string& phone, const std::string& stand_in);

  // For one speaker's utterance. The transcript is UTF-8, with spaces between its words.
  // With `adapt`, the features are first fitted to the speaker by fMLLR. The last alignment is by the sum of
  // the Gaussians and the network, if the model has one.
  Times align(const Audio& audio, const std::string& transcript, bool adapt = true) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyasr
