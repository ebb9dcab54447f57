// The language models that a recognizer may use: an ARPA file, or those that `pyasr port` put in the model.
#pragma once

#include "pyasr/lattice/spacing.h"
#include "pyasr/lm/arpa.h"
#include "pyasr/recognition/dictionary.h"

namespace pyasr::recognition {

// The pieces of words of an open vocabulary.
struct Pieces {
  std::vector<Dictionary::Word> entries;
  std::vector<int32_t> joints;  // which of an entry's kWordStart and kWordEnd lie inside a word
  Ngram lm;
  std::vector<int32_t> lm_words;  // one for each entry
  double lm_weight = 1;           // times the usual one
  double phone_bonus = 1;
  WordModel::Counts counts = {};  // of the words that they were made from
  SpaceRow space_weights = {};
};

// Throws InputError.
ArpaModel read_arpa_file(const std::string& path);

// These throw std::invalid_argument for a model that makes no sense.
bool is_usually_open(const ModelFile& file);
std::optional<ArpaModel> stored_words(const ModelFile& file);
std::optional<Pieces> stored_pieces(const ModelFile& file, bool has_network);

}  // namespace pyasr::recognition
