// The words that a recognizer knows, and the units that say them.
#pragma once

#include <unordered_map>

#include "pyasr/model/lexicon.h"
#include "pyasr/model/parts.h"

namespace pyasr::recognition {

// Throws InputError for what the caller gives, and std::invalid_argument for a model that makes no sense.
class Dictionary {
 public:
  struct Variant {
    std::vector<std::string> phones;
    double probability = 1;
    bool was_added = false;
  };
  struct Word {
    std::string key, spelling;
    std::vector<Variant> variants;
  };

  // With the model's lexicon for `language`, less its silences and noises.
  Dictionary(const ModelParts& model, const std::string& language);

  int32_t language() const { return language_; }
  const std::vector<Word>& words() const { return words_; }

  void add(const std::string& spelling, const std::string& phones);
  void map_phone(const std::string& phone, const std::string& stand_in);

  // Empty for bare punctuation.
  std::string key_of(std::string_view word) const;
  // Of the word that letters make: as in the lexicon, if it is there.
  std::string spelling_of(const std::string& letters) const;
  Pronunciations numbered(const std::vector<Word>& words) const;

 private:
  int32_t unit_for(const std::string& phone) const;

  int32_t language_ = kUnknown;
  Lexicon writing_;  // has the language's writing system, and no words
  std::vector<Word> words_;
  std::unordered_map<std::string, size_t> numbers_;  // of the words, by key
  std::unordered_map<std::string, int32_t> units_, stand_ins_;
};

}  // namespace pyasr::recognition
