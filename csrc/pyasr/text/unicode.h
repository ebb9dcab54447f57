// Unicode's canonical forms, and the kinds of character that finding words needs.
#pragma once

#include "pyasr/formats/utf8.h"

namespace pyasr::unicode {

// Modifier letters, such as ː and ʼ, are among the others.
enum class Category : uint8_t { kLetter, kMark, kOther };

Category category(char32_t code);

// NFD and NFC, of UTF-8.
std::u32string decomposed(std::string_view text);
std::string composed(std::string_view text);

// Hangul's letters, of which its syllables are composed.
inline constexpr char32_t kInitials = 0x1100, kVowels = 0x1161, kFinals = 0x11A8;
inline constexpr char32_t kInitialCount = 19, kVowelCount = 21, kFinalCount = 27;

inline bool is_initial_jamo(char32_t code) { return code >= kInitials && code < kInitials + kInitialCount; }
inline bool is_vowel_jamo(char32_t code) { return code >= kVowels && code < kVowels + kVowelCount; }
inline bool is_final_jamo(char32_t code) { return code >= kFinals && code < kFinals + kFinalCount; }

}  // namespace pyasr::unicode
