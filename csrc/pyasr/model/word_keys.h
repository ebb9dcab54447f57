// The form under which a transcript's words meet the lexicon's: lower case, with no punctuation.
// It is Python's for composed (NFC) text in Latin, Greek, Cyrillic and Armenian letters, and in scripts with no case.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace pyasr {

// As much of a model's writing system as makes keys. The usual one is that of the formats 1 to 3.
struct Writing {
  std::u32string letters;  // a sign or a capital among them is never dropped or folded
  bool dotless_i = false;  // I is the capital of ı
  char32_t apostrophe = '\'';
  std::set<std::string> cased_words;
  bool is_fixed = true;
};

// Cuts at spaces, and at the punctuation that parts words. A bracketed remark is one piece.
std::vector<std::string> split_words(std::string_view text, const Writing& writing = {});

// The words of one piece, such as "one.Two" or "[one two]", if its signs and brackets are taken for spaces.
std::vector<std::string> split_at_signs(std::string_view piece, const Writing& writing);

// Empty for bare punctuation.
std::string word_key(std::string_view word, const Writing& writing = {});

// True for <unk>, [noise], {laugh}, ++um++ and !sil.
bool is_noise(std::string_view key);

}  // namespace pyasr
