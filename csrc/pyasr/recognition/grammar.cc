#include "pyasr/recognition/grammar.h"

#include <numeric>

#include "pyasr/lattice/open_words.h"
#include "pyasr/recognition/pauses.h"
#include "pyasr/recognition/settings.h"
#include "pyasr/text/unicode.h"

namespace pyasr::recognition {
namespace {

constexpr int32_t kMissing = -1;

// Gives each kMissing of `ids` a new word, with a small probability and no context. Some must not be missing.
Ngram with_missing_words(const Ngram& lm, std::vector<int32_t>& ids) {
  std::vector<double> scores;
  int32_t missing = 0;
  for (int32_t& id : ids) {
    if (id != kMissing) scores.push_back(lm.step(Ngram::kEmptyState, id).score);
    if (id == kMissing) id = lm.words() + missing++;
  }
  if (missing == 0) return lm;
  const double rare = quantile(scores, kRareQuantile) - std::log(2);
  return lm.with_words(missing, static_cast<float>(std::min(rare, std::log(kMostMissingMass / missing))));
}

// Where spellings share a key ("The", "the"), the likeliest stands for it.
std::unordered_map<std::string, int32_t> ids_by_key(const ArpaModel& lm, const Dictionary& dictionary) {
  const Span<const float> scores = lm.ngram.successors(Ngram::kEmptyState).scores;
  std::unordered_map<std::string, int32_t> ids;
  for (int32_t id = 0; id < scores.size; ++id) {
    const std::string key = dictionary.key_of(lm.words[id]);
    if (key.empty() || is_noise(key)) continue;
    int32_t& kept = ids.emplace(key, id).first->second;
    if (scores[id] > scores[kept]) kept = id;
  }
  return ids;
}

// Decomposed characters, each with the marks that follow it.
std::vector<std::string> marked_letters(const std::string& text) {
  std::vector<std::string> letters;
  for (const char32_t code : unicode::decomposed(text)) {
    if (letters.empty() || unicode::category(code) != unicode::Category::kMark) letters.emplace_back();
    append_utf8(code, letters.back());
  }
  return letters;
}

// A word that is in the lexicon alone counts as seen once.
WordModel::Counts with_words_of(const Dictionary& dictionary, WordModel::Counts counts) {
  std::unordered_set<std::string> counted;
  for (const auto& [word, count] : counts) counted.insert(word);
  for (const Dictionary::Word& word : dictionary.words()) {
    if (counted.count(word.key) == 0) counts.emplace_back(word.key, 1);
  }
  return counts;
}

}  // namespace

Grammar::Grammar(const Dictionary& dictionary, const std::optional<ArpaModel>& lm, const std::string& lm_name)
    : dictionary_(dictionary), lm_words_(dictionary.words().size()) {
  const std::vector<Dictionary::Word>& words = dictionary.words();
  if (words.empty())
    throw InputError("there is no word to recognize. Name one of the model's languages, or add words.");
  pronunciations_ = std::make_unique<const Pronunciations>(dictionary.numbered(words));
  if (!lm) {
    std::iota(lm_words_.begin(), lm_words_.end(), 0);
    lm_ = Ngram::uniform(static_cast<int32_t>(words.size()) + 1);
    return;
  }
  const std::unordered_map<std::string, int32_t> ids = ids_by_key(*lm, dictionary);
  size_t shared = 0;
  for (size_t word = 0; word < words.size(); ++word) {
    const auto found = ids.find(words[word].key);
    lm_words_[word] = found == ids.end() ? kMissing : found->second;
    shared += found == ids.end() ? 0 : 1;
  }
  if (static_cast<double>(shared) <
      std::max(1.0, kLeastOverlap * static_cast<double>(std::min(words.size(), ids.size())))) {
    throw InputError(lm_name + ": only " + std::to_string(shared) + " of the lexicon's " +
                     std::to_string(words.size()) + " words are among this language model's " +
                     std::to_string(ids.size()) + ". Check its language, and that it is UTF-8, or add its words.");
  }
  lm_ = with_missing_words(lm->ngram, lm_words_);
}

Grammar::Grammar(const Dictionary& dictionary, Pieces pieces)
    : dictionary_(dictionary),
      lm_words_(std::move(pieces.lm_words)),
      lm_weight_(pieces.lm_weight),
      joints_(std::move(pieces.joints)),
      word_model_(std::make_unique<const WordModel>(with_words_of(dictionary, std::move(pieces.counts)))),
      space_weights_(pieces.space_weights) {
  for (const Dictionary::Word& word : dictionary.words()) {
    for (const Dictionary::Variant& variant : word.variants) {
      if (variant.was_added) pieces.entries.push_back({"", word.key, {variant}});
    }
  }
  joints_.resize(pieces.entries.size(), 0);
  lm_words_.resize(pieces.entries.size(), kMissing);
  lm_ = with_missing_words(pieces.lm, lm_words_);
  Vocabulary letters;
  for (Dictionary::Word& entry : pieces.entries) {
    // With a bonus for every phone, a long piece would be heard everywhere.
    Dictionary::Variant& variant = entry.variants[0];
    variant.probability = std::pow(pieces.phone_bonus, std::min<size_t>(variant.phones.size(), kMostBonuses));
    for (const std::string& letter : marked_letters(entry.spelling)) entry_letters_.push_back(letters.intern(letter));
    letter_starts_.push_back(static_cast<int32_t>(entry_letters_.size()));
  }
  for (const int32_t joint : joints_) begins_word_.push_back((joint & kWordStart) == 0 ? 1 : 0);
  letters_ = letters.words();
  pronunciations_ = std::make_unique<const Pronunciations>(dictionary.numbered(pieces.entries));
}

std::unique_ptr<const Network> Grammar::network(const Hmms& hmms) const {
  return std::make_unique<const Network>(hmms, *pronunciations_, lm_, lm_words_, dictionary_.language(), joints_);
}

Pronunciations Grammar::pronunciations_of(const Hypothesis& hypothesis) const {
  std::vector<int32_t> word_starts = {0}, variant_starts = {0}, phones;
  std::vector<float> log_probabilities;
  const Pronunciations& entries = *pronunciations_;
  for (const Hypothesis::Word& heard : hypothesis.words) {
    const bool goes_on = is_open() && begins_word_[heard.word] == 0 && &heard != hypothesis.words.data();
    for (int32_t variant = entries.first_variant(heard.word); variant < entries.end_variant(heard.word); ++variant) {
      phones.insert(phones.end(), entries.phones(variant).begin(), entries.phones(variant).end());
      if (!goes_on) log_probabilities.push_back(is_open() ? 0 : entries.log_probability(variant));
      (goes_on ? variant_starts.back() : variant_starts.emplace_back()) = static_cast<int32_t>(phones.size());
    }
    if (!goes_on) word_starts.push_back(static_cast<int32_t>(log_probabilities.size()));
  }
  return {word_starts, variant_starts, phones, log_probabilities};
}

std::vector<HeardWord> Grammar::words_of(const Hypothesis& hypothesis, Matrix<const float> word_edges) const {
  std::vector<HeardWord> words;
  if (!is_open()) {
    for (const Hypothesis::Word& heard : hypothesis.words) {
      words.push_back({dictionary_.words()[heard.word].spelling, heard.first_frame, heard.end_frame});
    }
  } else if (!hypothesis.lattice.frames.empty()) {
    const ConfusionNetwork confusion = confusion_network(
        hypothesis.lattice, {letter_starts_, entry_letters_, begins_word_}, float{kCostScale}, kConsensusRounds);
    const OpenWords found = open_words(confusion, letters_, word_edges, *word_model_, space_weights_,
                                       [&](const std::string& letters) { return dictionary_.spelling_of(letters); });
    for (const OpenWords::Word& word : found.best) {
      words.push_back({found.spellings[word.word], word.first_frame, word.end_frame});
    }
  }
  return words;
}

}  // namespace pyasr::recognition
