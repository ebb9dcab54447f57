#include "pyasr/recognition/dictionary.h"

#include <cmath>

#include "pyasr/text/unicode.h"

namespace pyasr::recognition {
namespace {

constexpr size_t kMostWords = 1 << 23, kMostVariants = 1000;

bool is_speech(const Dictionary::Word& word) {
  for (const Dictionary::Variant& variant : word.variants) {
    for (const std::string& phone : variant.phones) {
      if (phone != "sil" && phone != "spn") return !is_noise(word.key);
    }
  }
  return false;
}

// Jamo become syllables again. A vowel on its own gets the silent consonant, and a consonant on its own goes.
std::string in_syllables(const std::string& letters) {
  constexpr char32_t kSilentInitial = 0x110B;
  std::string filled, syllables;
  char32_t before = 0;
  for (const char32_t code : code_points(letters)) {
    if (unicode::is_vowel_jamo(code) && !unicode::is_initial_jamo(before)) append_utf8(kSilentInitial, filled);
    append_utf8(before = code, filled);
  }
  for (const char32_t code : code_points(unicode::composed(filled))) {
    if (!unicode::is_initial_jamo(code) && !unicode::is_final_jamo(code)) append_utf8(code, syllables);
  }
  return syllables;
}

}  // namespace

Dictionary::Dictionary(const ModelParts& model, const std::string& language) {
  for (size_t unit = 0; unit < model.units.size(); ++unit) units_[model.units[unit]] = static_cast<int32_t>(unit);
  const std::vector<std::string>& names = model.languages;
  if (language.empty() && names.size() != 1) return;
  const auto name = language.empty() ? names.begin() : std::find(names.begin(), names.end(), language);
  if (name == names.end()) {
    throw InputError(model.name + ": the model has no language \"" + language + "\". Choose from its languages().");
  }
  language_ = static_cast<int32_t>(name - names.begin());
  writing_ = Lexicon(Json::parse("[]"), model.writings.find(*name));
  for (const Json& row : model.lexicons[*name].items(kMostWords)) {
    const std::vector<Json> fields = row.tuple(3);
    Word word{fields[0].string(), fields[1].string(), {}};
    for (const Json& listed : fields[2].items(kMostVariants)) {
      const std::vector<Json> variant = listed.items(4);
      require(variant.size() >= 3, "a pronunciation is malformed");
      word.variants.push_back({split_at_spaces(variant[0].string()), variant[2].number()});
    }
    if (is_speech(word) && numbers_.emplace(word.key, words_.size()).second) words_.push_back(std::move(word));
  }
}

void Dictionary::add(const std::string& spelling, const std::string& phones) {
  Word word{key_of(spelling), spelling, {}};
  try {
    Lexicon(writing_).add(spelling, phones);  // for its checks
    word.variants.push_back({split_at_spaces(phones), 1, true});
    for (const std::string& phone : word.variants[0].phones) unit_for(phone);
    require(is_speech(word), "silence and noise are no words to recognize");
  } catch (const std::exception& cause) {
    throw InputError("cannot add \"" + spelling + "\": " + cause.what());
  }
  const auto [found, is_new] = numbers_.emplace(word.key, words_.size());
  if (is_new) words_.push_back({word.key, spelling, {}});
  std::vector<Variant>& variants = words_[found->second].variants;
  const auto is_same = [&](const Variant& other) { return other.phones == word.variants[0].phones; };
  if (std::none_of(variants.begin(), variants.end(), is_same)) variants.push_back(word.variants[0]);
}

void Dictionary::map_phone(const std::string& phone, const std::string& stand_in) {
  const auto unit = units_.find(stand_in);
  if (unit == units_.end() || unit->second <= kNoise) {
    throw InputError("\"" + stand_in + "\" cannot stand in for \"" + phone + "\". Choose from the model's phones().");
  }
  stand_ins_[phone] = unit->second;
}

std::string Dictionary::key_of(std::string_view word) const {
  std::string key;
  for (const Lexicon::Word& part : writing_.words_of(unicode::composed(word))) key += part.spelling;
  return key;
}

std::string Dictionary::spelling_of(const std::string& letters) const {
  const std::string key = key_of(in_syllables(letters));
  const auto found = numbers_.find(key);
  return found == numbers_.end() ? key : words_[found->second].spelling;
}

Pronunciations Dictionary::numbered(const std::vector<Word>& words) const {
  std::vector<int32_t> first_variants = {0}, first_units = {0}, units;
  std::vector<float> scores;
  for (const Word& word : words) {
    for (const Variant& variant : word.variants) {
      for (const std::string& phone : variant.phones) units.push_back(unit_for(phone));
      first_units.push_back(static_cast<int32_t>(units.size()));
      scores.push_back(static_cast<float>(std::log(variant.probability)));
    }
    first_variants.push_back(static_cast<int32_t>(scores.size()));
  }
  return {first_variants, first_units, units, scores};
}

// The caller's choice; or else the phone's longest beginning that the model has, as "a" is of "aː".
int32_t Dictionary::unit_for(const std::string& phone) const {
  if (const auto chosen = stand_ins_.find(phone); chosen != stand_ins_.end()) return chosen->second;
  for (std::string beginning = phone; !beginning.empty(); beginning.pop_back()) {
    const auto unit = units_.find(beginning);
    if (unit != units_.end() && (unit->second > kNoise || beginning == phone)) return unit->second;
  }
  throw InputError("the model has no phone like \"" + phone + "\". Write it in IPA, or map it to one of the model's.");
}

}  // namespace pyasr::recognition
