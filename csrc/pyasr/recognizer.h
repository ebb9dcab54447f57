// Public. The words of speech with their times, found as `pyasr decode` finds them.
#pragma once

#include "pyasr/aligner.h"

namespace pyasr {

struct Recognition {
  std::string text;  // the words, with spaces between
  std::vector<Interval> words;
};

// Threads may recognize at once, while none changes the recognizer. The first call after a change builds its graph.
class Recognizer {
 public:
  enum class Vocabulary : uint8_t {
    kUsual,   // the one that `pyasr port` chose; closed for any other model, and with an ARPA file
    kOpen,    // any word, from the pieces of words of a ported model
    kClosed,  // the words of the lexicon
  };

  struct Options {
    std::string language;  // whose lexicon it starts with, as for an Aligner
    Vocabulary vocabulary = Vocabulary::kUsual;
    std::string arpa_file;  // the path of a language model in UTF-8, in place of the model's own
    bool adapt = true;      // fit the features to the speaker by fMLLR, after a first pass
  };

  explicit Recognizer(const Model& model);
  Recognizer(const Model& model, const Options& options);
  Recognizer(Recognizer&& other) noexcept;
  Recognizer& operator=(Recognizer&& other) noexcept;
  ~Recognizer();

  // Adds a word, or a further pronunciation of one. The phones are IPA, with spaces between: "h a l oː".
  // A word that the language model lacks counts as a rare one.
  void add_word(const std::string& word, const std::string& phones);
  // Lets one of Model::phones() stand in for a phone of the lexicon.
  void map_phone(const std::string& phone, const std::string& stand_in);

  // One speaker's speech, of any length.
  Recognition recognize(const Audio& audio) const;
  // A result for each of one speaker's utterances. Adapting to all at once gives fewer errors than to each alone.
  std::vector<Recognition> recognize_speaker(const std::vector<Audio>& utterances) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyasr
