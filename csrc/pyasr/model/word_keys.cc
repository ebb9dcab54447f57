#include "pyasr/model/word_keys.h"

#include <algorithm>

#include "pyasr/formats/utf8.h"

namespace pyasr {
namespace {

using Text = std::u32string_view;

constexpr Text kBreaks = U" \t\n\v\f\r\u0085\u00A0\u1680\u2028\u2029\u202F\u205F\u3000–—―…，。、；：！？،؛؟।॥፡።;";
// Those of pyasr/_writing/scripts.py, which the fixed rules lack.
constexpr Text kStops =
    U"\u037E։՝׃؞۔܀܁܂܃܄܅߸߹๚๛།༎༏༐༑༔၊။፣፤፥፦፧፨᙮᛫᛬᛭᜵᜶។៕៖᠂᠃᠄᠅᠈᠉᥄᥅᪨᪩᪪᪫᭞᭟᰻᰼᱾᱿‼‽⁇⁈⁉⳹⳺⳻⳾⵰꓾꓿꘍꘎꘏꛳꛴꛵꛶꛷꣎꣏꤯꧇꧈꧉꩝꩞꩟꯫"
    U"﹐﹑﹒﹔﹕﹖﹗．｡､𑅁𑅂𑅃𞥞𞥟";
constexpr Text kKeyboardVariants[] = {U"\u06A9\u0643", U"\u06CC\u064A\u0649"};
constexpr char32_t kTatweel = 0x640;
constexpr Text kApostrophes = U"’‘ʼ`´＇";
constexpr Text kJoiners = U"-_·:״־་\u200C\u200D";  // part of a word only inside it
constexpr Text kPunctuation =
    U"!\"#()*,./;?[\\]{}¡§«¶»¿\u00AD\u037E՚՛՜՝՞՟։۔‚‛“”„‟†‡•‹›‼〈〉《》「」『』【】（）．\u200E\u200F\uFEFF";

// Every `step`th character from `first` to `last` is a capital, `shift` before its small letter.
struct Capitals {
  char32_t first, last;
  int step, shift;
};
constexpr Capitals kCapitals[] = {
    {0x41, 0x5A, 1, 32},    {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},   {0x100, 0x12E, 2, 1},  {0x132, 0x136, 2, 1},
    {0x139, 0x147, 2, 1},   {0x14A, 0x176, 2, 1},  {0x179, 0x17D, 2, 1},  {0x1A0, 0x1A4, 2, 1},  {0x1AF, 0x1AF, 1, 1},
    {0x1CD, 0x1DB, 2, 1},   {0x1DE, 0x1EE, 2, 1},  {0x1F8, 0x21E, 2, 1},  {0x222, 0x232, 2, 1},  {0x388, 0x38A, 1, 37},
    {0x38E, 0x38F, 1, 63},  {0x391, 0x3A1, 1, 32}, {0x3A3, 0x3AB, 1, 32}, {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32},
    {0x460, 0x480, 2, 1},   {0x48A, 0x4BE, 2, 1},  {0x4C1, 0x4CD, 2, 1},  {0x4D0, 0x52E, 2, 1},  {0x531, 0x556, 1, 48},
    {0x1E00, 0x1E94, 2, 1}, {0x1EA0, 0x1EFE, 2, 1}};
constexpr Text kOtherCapitals = U"İŸẞƁƆƉƊƎƏƐƑƔƖƗƘƜƝƩƱƲƳƷɁɄΆΌӀ";
constexpr Text kOtherSmall = U"iÿßɓɔɖɗǝəɛƒɣɩɨƙɯɲʃʊʋƴʒɂʉάόӏ";

bool has(Text set, char32_t code) { return set.find(code) != Text::npos; }

bool is_digit(Text text, size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; }

bool between_digits(Text text, size_t at) { return at > 0 && is_digit(text, at - 1) && is_digit(text, at + 1); }

char32_t folded(char32_t code, const Writing& writing) {
  if (has(writing.letters, code)) return code;
  if (code == 'I' && writing.dotless_i) return U'ı';
  for (const Capitals& run : kCapitals) {
    if (code >= run.first && code <= run.last && (code - run.first) % run.step == 0) return code + run.shift;
  }
  for (const Text variants : kKeyboardVariants) {
    if (!has(variants, code)) continue;
    const auto is_listed = [&](char32_t each) { return has(writing.letters, each); };
    if (std::count_if(variants.begin(), variants.end(), is_listed) == 1)
      return *std::find_if(variants.begin(), variants.end(), is_listed);
  }
  if (has(kOtherCapitals, code)) return kOtherSmall[kOtherCapitals.find(code)];
  if (code == U'\u2010' || code == U'\u2011') return '-';
  return has(kApostrophes, code) ? writing.apostrophe : code;
}

bool is_greek(Text text, size_t at) { return at < text.size() && text[at] >= U'Ά' && text[at] <= U'ώ'; }

std::string encoded(Text text) {
  std::string bytes;
  for (char32_t code : text) append_utf8(code, bytes);
  return bytes;
}

// The length of the bracketed remark with which the text begins, or zero.
size_t remark_length(Text text) {
  for (const Text brackets : {U"<>", U"[]", U"{}"}) {
    if (text.empty() || text[0] != brackets[0]) continue;
    const size_t end = text.find_first_of(brackets, 1);
    if (end != Text::npos && end > 1 && text[end] == brackets[1]) return end + 1;
  }
  return 0;
}

bool parts_words(Text text, size_t at, const Writing& writing) {
  const char32_t code = text[at];
  if (has(writing.letters, code)) return false;
  if (code == ',') return !between_digits(text, at);
  if (code == '-' || code == '.')
    return (at > 0 && text[at - 1] == code) || (at + 1 < text.size() && text[at + 1] == code);
  return has(kBreaks, code) || (!writing.is_fixed && has(kStops, code)) || (code >= U'\u2000' && code <= U'\u200B');
}

}  // namespace

std::vector<std::string> split_words(std::string_view text, const Writing& writing) {
  const std::u32string codes = code_points(text);
  const Text all = codes;
  std::vector<std::string> words;
  for (size_t first = 0; first < all.size();) {
    size_t end = first + remark_length(all.substr(first));
    if (end == first) {
      while (end < all.size() && !parts_words(all, end, writing)) ++end;
    }
    if (end > first) words.push_back(encoded(all.substr(first, end - first)));
    first = end > first ? end : first + 1;
  }
  return words;
}

std::vector<std::string> split_at_signs(std::string_view piece, const Writing& writing) {
  std::u32string codes = code_points(piece);
  for (char32_t& code : codes) {
    if (has(U".!?/\\()[]<>{}", code) && !has(writing.letters, code)) code = ' ';
  }
  return split_words(encoded(codes), writing);
}

std::string word_key(std::string_view word, const Writing& writing) {
  const std::u32string written = code_points(word);
  std::u32string small, kept;
  for (size_t at = 0; at < written.size(); ++at) {
    const bool final_sigma = written[at] == U'Σ' && at > 0 && is_greek(written, at - 1) && !is_greek(written, at + 1);
    small += final_sigma ? U'ς' : written[at] == ' ' ? U'_' : folded(written[at], writing);
  }
  if (std::string key = encoded(small); is_noise(key)) return key;
  std::u32string cased, joiners;
  for (size_t at = 0; at < small.size(); ++at) {
    const char32_t code = small[at];
    const bool spells = has(writing.letters, code) || (has(U".,/", code) && between_digits(small, at));
    if (!spells && (code < ' ' || has(kPunctuation, code) || has(kBreaks, code))) continue;
    if (!spells && !writing.is_fixed && (code == kTatweel || has(kStops, code))) continue;
    kept += code;
    cased += has(kApostrophes, code) || code == '-' ? code : written[at];
  }
  for (char32_t code : kJoiners) {
    if (!has(writing.letters, code)) joiners += code;
  }
  if (kept.find_first_not_of(std::u32string(kJoiners).append(kApostrophes).append(kPunctuation) + U'\'') == Text::npos)
    return "";
  const size_t first = kept.find_first_not_of(joiners), length = kept.find_last_not_of(joiners) + 1 - first;
  const std::string as_written = encoded(Text(cased).substr(first, length));
  return writing.cased_words.count(as_written) > 0 ? as_written : encoded(Text(kept).substr(first, length));
}

bool is_noise(std::string_view key) {
  const bool in_pluses = key.size() > 4 && key.substr(0, 2) == "++" && key.substr(key.size() - 2) == "++";
  const std::u32string codes = code_points(key);
  return in_pluses || key == "!sil" || (!codes.empty() && remark_length(codes) == codes.size());
}

}  // namespace pyasr
