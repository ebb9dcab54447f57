// What can be said: the entries that the search chooses from, and how the words are made of them.
#pragma once

#include "pyasr/decoder/search.h"
#include "pyasr/lattice/consensus.h"
#include "pyasr/recognition/language_models.h"

namespace pyasr::recognition {

struct HeardWord {
  std::string spelling;
  int32_t first_frame, end_frame;
};

// Immutable, so threads may share it. The dictionary must outlive it.
class Grammar {
 public:
  // A closed vocabulary. With no language model, all words are equally likely. Errors begin with `lm_name`.
  Grammar(const Dictionary& dictionary, const std::optional<ArpaModel>& lm, const std::string& lm_name);
  // An open one. Each pronunciation that was added to the dictionary is one more piece.
  Grammar(const Dictionary& dictionary, Pieces pieces);

  bool is_open() const { return word_model_ != nullptr; }
  double lm_weight() const { return lm_weight_; }
  // `hmms` and this must outlive it.
  std::unique_ptr<const Network> network(const Hmms& hmms) const;

  // Its whole words in turn.
  Pronunciations pronunciations_of(const Hypothesis& hypothesis) const;

  // An open vocabulary needs the lattice, with its costs in units of the language model. `word_edges` is as for
  // space_features().
  std::vector<HeardWord> words_of(const Hypothesis& hypothesis, Matrix<const float> word_edges) const;

 private:
  const Dictionary& dictionary_;
  std::unique_ptr<const Pronunciations> pronunciations_;
  Ngram lm_ = Ngram::uniform(1);
  std::vector<int32_t> lm_words_;
  double lm_weight_ = 1;

  // Only an open vocabulary has these.
  std::vector<int32_t> joints_;
  std::vector<uint8_t> begins_word_;
  std::vector<int32_t> letter_starts_ = {0}, entry_letters_;
  std::vector<std::string> letters_;
  std::unique_ptr<const WordModel> word_model_;
  SpaceRow space_weights_ = {};
};

}  // namespace pyasr::recognition
