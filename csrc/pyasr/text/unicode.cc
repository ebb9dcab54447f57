#include "pyasr/text/unicode.h"

#include <algorithm>
#include <map>

#include "pyasr/text/unicode_tables.h"

namespace pyasr::unicode {
namespace {

constexpr char32_t kSyllables = 0xAC00, kEndings = kFinalCount + 1;  // a syllable may have no final

bool is_syllable(char32_t code) {
  return code >= kSyllables && code < kSyllables + kInitialCount * kVowelCount * kEndings;
}

const Run& run_of(char32_t code) {
  const auto is_before = [](char32_t own, const Run& run) { return own < run.first; };
  return *(std::upper_bound(std::begin(kRuns), std::end(kRuns), code, is_before) - 1);
}

int combining_class(char32_t code) { return run_of(code).combining_class; }

void append_parts(char32_t code, std::u32string& codes) {
  if (is_syllable(code)) {
    const char32_t ending = (code - kSyllables) % kEndings, beginning = (code - kSyllables) / kEndings;
    codes += {kInitials + beginning / kVowelCount, kVowels + beginning % kVowelCount};
    if (ending > 0) codes.push_back(kFinals + ending - 1);
    return;
  }
  const auto is_before = [](const Decomposition& row, char32_t own) { return row.whole < own; };
  const Decomposition* row = std::lower_bound(std::begin(kDecompositions), std::end(kDecompositions), code, is_before);
  if (row == std::end(kDecompositions) || row->whole != code) {
    codes += code;
    return;
  }
  append_parts(row->first, codes);
  if (row->second != 0) append_parts(row->second, codes);
}

// 0 if no character stands for the two.
char32_t composite(char32_t first, char32_t second) {
  if (is_initial_jamo(first) && is_vowel_jamo(second)) {
    return kSyllables + ((first - kInitials) * kVowelCount + second - kVowels) * kEndings;
  }
  if (is_syllable(first) && (first - kSyllables) % kEndings == 0 && is_final_jamo(second)) {
    return first + 1 + second - kFinals;
  }
  static const auto by_parts = [] {
    std::map<std::pair<char32_t, char32_t>, char32_t> wholes;
    for (const Decomposition& row : kDecompositions) {
      if (row.composes != 0) wholes[{row.first, row.second}] = row.whole;
    }
    return wholes;
  }();
  const auto found = by_parts.find({first, second});
  return found == by_parts.end() ? 0 : found->second;
}

}  // namespace

Category category(char32_t code) { return static_cast<Category>(run_of(code).category); }

std::u32string decomposed(std::string_view text) {
  std::u32string codes;
  for (const char32_t code : code_points(text)) append_parts(code, codes);
  const auto is_starter = [](char32_t code) { return combining_class(code) == 0; };
  for (auto end = codes.begin(); end != codes.end();) {
    const auto first = std::find_if_not(end, codes.end(), is_starter);
    end = std::find_if(first, codes.end(), is_starter);
    std::stable_sort(first, end, [](char32_t a, char32_t b) { return combining_class(a) < combining_class(b); });
  }
  return codes;
}

std::string composed(std::string_view text) {
  std::u32string codes;
  size_t starter = std::u32string::npos;
  for (const char32_t code : decomposed(text)) {
    const bool reaches_starter = starter < codes.size() &&
                                 (starter + 1 == codes.size() || combining_class(codes.back()) < combining_class(code));
    if (const char32_t whole = reaches_starter ? composite(codes[starter], code) : 0; whole != 0) {
      codes[starter] = whole;
      continue;
    }
    if (combining_class(code) == 0) starter = codes.size();
    codes += code;
  }
  std::string bytes;
  for (const char32_t code : codes) append_utf8(code, bytes);
  return bytes;
}

}  // namespace pyasr::unicode
