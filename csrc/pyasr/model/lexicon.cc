#include "pyasr/model/lexicon.h"

#include <algorithm>

#include "pyasr/base/view.h"
#include "pyasr/formats/utf8.h"

namespace pyasr {
namespace {

constexpr size_t kMostWords = 1 << 23, kMostVariants = 1000, kMostPhones = 500, kMostJoinedParts = 8;

void check(const Lexicon::Variant& variant) {
  const size_t phones = split_at_spaces(variant.units).size();
  require(phones > 0 && phones <= kMostPhones, "a word must have from 1 to 500 phones");
  require(phones == split_at_spaces(variant.symbols).size() && variant.probability > 0 && variant.probability <= 1,
          "a pronunciation is malformed");
}

Writing read_writing(const Json::Object& stored) {
  const auto items = [&](std::string_view name) {
    std::vector<std::string> found;
    if (const std::optional<Json> listed = stored.find(name)) {
      for (const Json& item : listed->items(kMostWords)) found.push_back(item.string());
    }
    return found;
  };
  Writing writing;
  writing.is_fixed = false;
  for (const std::string_view name : {"letters", "tones"}) {
    for (const std::string& item : items(name)) writing.letters += code_points(item);
  }
  for (std::string& word : items("cased words")) writing.cased_words.insert(std::move(word));
  for (const std::string& answer : items("dotless i")) writing.dotless_i = answer == "yes";
  for (const std::string& sign : items("apostrophe")) {
    const std::u32string codes = code_points(sign);
    require(codes.size() == 1, "the writing system");
    writing.apostrophe = codes[0];
  }
  return writing;
}

}  // namespace

std::vector<std::string> split_at_spaces(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  std::vector<std::string> fields;
  for (size_t first = text.find_first_not_of(kSpaces); first != std::string_view::npos;) {
    require(fields.size() <= kMostPhones, "a word must have from 1 to 500 phones");
    const size_t end = text.find_first_of(kSpaces, first);
    fields.emplace_back(text.substr(first, end - first));
    first = text.find_first_not_of(kSpaces, end);
  }
  return fields;
}

Lexicon::Lexicon(const Json& rows, const std::optional<Json>& writing) {
  if (writing) writing_ = read_writing(writing->object());
  for (const Json& row : rows.items(kMostWords)) {
    const std::vector<Json> fields = row.tuple(3);
    Word word{fields[1].string(), {}};
    for (const Json& listed : fields[2].items(kMostVariants)) {
      const std::vector<Json> parts = listed.items(4);
      require(parts.size() >= 3, "a pronunciation is malformed");
      Variant variant{parts[0].string(), parts[1].string(), parts[2].number()};
      if (variant.symbols.empty()) variant.symbols = variant.units;
      check(variant);
      word.variants.push_back(std::move(variant));
    }
    require(!word.variants.empty(), "a word has no pronunciation");
    words_.emplace_hint(words_.end(), fields[0].string(), std::move(word));
  }
}

void Lexicon::add(const std::string& spelling, const std::string& units) {
  const Variant variant{units, units};
  check(variant);
  const std::string key = word_key(spelling, writing_);
  require(!key.empty() && split_words(spelling, writing_).size() == 1, "a word must have letters, and no spaces");
  std::vector<Variant>& variants = words_.try_emplace(key, Word{spelling, {}}).first->second.variants;
  require(variants.size() < kMostVariants, "a word may have 1,000 pronunciations at most");
  const auto same = [&](const Variant& other) { return other.units == units; };
  if (std::none_of(variants.begin(), variants.end(), same)) variants.push_back(variant);
}

const Lexicon::Word* Lexicon::find(const std::string& key) const {
  const auto found = words_.find(key);
  return found == words_.end() ? nullptr : &found->second;
}

// The fewest known words that make up "well-known" or "l'eau"; none unless all of it is known.
std::vector<const Lexicon::Word*> Lexicon::joined_words(const std::string& key) const {
  std::vector<size_t> starts = {0};  // of the parts, as if a joiner followed the last
  for (size_t at = 0; at <= key.size(); ++at) {
    if (at == key.size() || std::string_view("-_:'").find(key[at]) != std::string_view::npos) starts.push_back(at + 1);
  }
  if (starts.size() > kMostJoinedParts + 1) return {};
  std::vector<std::vector<const Word*>> best(starts.size());  // for the parts before each
  for (size_t end = 1; end < starts.size(); ++end) {
    for (size_t start = 0; start < end; ++start) {
      const size_t first = starts[start], length = starts[end] - 1 - first;
      // The joiner may belong to the word on either side: l' eau, John 's.
      const Word* word = find(word_key(key.substr(first, length + 1), writing_));
      if (word == nullptr && start > 0) word = find(word_key(key.substr(first - 1, length + 1), writing_));
      if (word == nullptr) word = find(word_key(key.substr(first, length), writing_));
      if (word == nullptr || (start > 0 && best[start].empty())) continue;
      if (!best[end].empty() && best[end].size() <= best[start].size() + 1) continue;
      best[end] = best[start];
      best[end].push_back(word);
    }
  }
  return best.back();
}

// None unless all of them are known.
std::vector<const Lexicon::Word*> Lexicon::parted_words(const std::string& written) const {
  std::vector<const Word*> parts;
  for (const std::string& part : split_at_signs(written, writing_)) parts.push_back(find(word_key(part, writing_)));
  if (std::count(parts.begin(), parts.end(), nullptr) > 0) parts.clear();
  return parts;
}

std::vector<Lexicon::Word> Lexicon::words_of(std::string_view transcript) const {
  std::vector<Word> words;
  for (const std::string& written : split_words(transcript, writing_)) {
    const std::string key = word_key(written, writing_);
    if (key.empty()) continue;
    const size_t first = key.find_first_not_of('\'');
    const Word* whole = find(key);
    if (whole == nullptr) whole = find(key.substr(first, key.find_last_not_of('\'') + 1 - first));
    std::vector<const Word*> parts;
    if (whole != nullptr) {
      parts.push_back(whole);
    } else if (!is_noise(key)) {
      parts = joined_words(key);
    }
    if (parts.empty() && !writing_.is_fixed) parts = parted_words(written);
    for (const Word* part : parts) words.push_back(*part);
    if (parts.empty()) words.push_back({key, {}});
  }
  return words;
}

}  // namespace pyasr
