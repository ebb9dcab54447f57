// Words and their pronunciations, as a model keeps them.
#pragma once

#include <map>

#include "pyasr/formats/json.h"
#include "pyasr/model/word_keys.h"

namespace pyasr {

// Throws std::invalid_argument for entries that make no sense.
class Lexicon {
 public:
  struct Variant {
    std::string units, symbols;  // with spaces between; the symbols are the user's spelling of each unit
    double probability = 1;
  };
  struct Word {
    std::string spelling;
    std::vector<Variant> variants;  // none for a word of a transcript that the lexicon lacks
  };

  Lexicon() = default;
  // Rows of [key, spelling, variants]; a variant is [units, symbols or "" if the same, probability], and may
  // have tones after those.
  Lexicon(const Json& rows, const std::optional<Json>& writing);

  void add(const std::string& spelling, const std::string& units);
  std::vector<Word> words_of(std::string_view transcript) const;

 private:
  const Word* find(const std::string& key) const;
  std::vector<const Word*> joined_words(const std::string& key) const;
  std::vector<const Word*> parted_words(const std::string& written) const;

  std::map<std::string, Word> words_;  // by key
  Writing writing_;
};

std::vector<std::string> split_at_spaces(std::string_view text);

}  // namespace pyasr
