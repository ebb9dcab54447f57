#include "pyasr/decoder/phone_models.h"

#include <functional>
#include <numeric>
#include <utility>

namespace pyasr {
namespace {

constexpr int32_t kNeighbour = kUnknown - 1;  // stands for any phone of the next or previous word

void number_once(int32_t phone, std::vector<int32_t>& numbers, std::vector<int32_t>& phones) {
  if (phone == kSilence || numbers[phone] != 0) return;
  numbers[phone] = static_cast<int32_t>(phones.size());
  phones.push_back(phone);
}

}  // namespace

PhoneModels::PhoneModels(const Hmms& hmms, const Pronunciations& pronunciations, int32_t language)
    : hmms_(hmms),
      language_(language),
      left_of_(hmms.tree().phones()),
      right_of_(hmms.tree().phones()),
      silence_(add_hmm(hmms.silence(language))) {
  require(pronunciations.fits(hmms), "a pronunciation has a phone that the tree lacks");
  for (int32_t variant = 0; variant < pronunciations.first_variant(pronunciations.words()); ++variant) {
    const Span<const int32_t> phones = pronunciations.phones(variant);
    number_once(phones[0], right_of_, right_phones_);
    // Monophones cannot tell lefts apart, so all stay 0.
    if (hmms.tree().context() > 0) number_once(phones[phones.size - 1], left_of_, left_phones_);
  }
  std::vector<int32_t> all(rights());
  std::iota(all.begin(), all.end(), 0);
  right_sets_.id(all);
}

int32_t PhoneModels::add(Span<const int32_t> word, int64_t index) {
  const size_t known =
      polyphones_.id(polyphone(word, index, kNeighbour, kNeighbour, language_, hmms_.tree().context()));
  if (known == polyphone_models_.size()) polyphone_models_.push_back(add_model(word, index));
  return polyphone_models_[known];
}

int32_t PhoneModels::add_hmm(const Hmm& hmm) {
  const int32_t id = distinct_hmms_.id(hmm);
  if (static_cast<size_t>(id) == steps_.size()) steps_.emplace_back(hmms_, hmm);
  return id;
}

int32_t PhoneModels::add_model(Span<const int32_t> word, int64_t index) {
  std::vector<int32_t> fans(index < hmms_.tree().context() ? lefts() : 1);
  for (size_t left = 0; left < fans.size(); ++left) fans[left] = add_fan(word, index, left_phones_[left]);
  if (std::adjacent_find(fans.begin(), fans.end(), std::not_equal_to<>()) == fans.end()) fans.resize(1);
  return models_.id(fans);
}

int32_t PhoneModels::add_fan(Span<const int32_t> word, int64_t index, int32_t left_phone) {
  const auto hmm_before = [&](int32_t right) {
    return add_hmm(hmms_.hmm(word, index, left_phone, right_phones_[right], language_));
  };
  if (index + hmms_.tree().context() < word.size) return fans_.id(std::array{hmm_before(0), kAllRights});

  std::vector<std::pair<int32_t, int32_t>> choices(rights());
  for (int32_t right = 0; right < rights(); ++right) choices[right] = {hmm_before(right), right};
  std::sort(choices.begin(), choices.end());
  std::vector<int32_t> branches, set;
  for (size_t i = 0; i < choices.size(); ++i) {
    set.push_back(choices[i].second);
    if (i + 1 < choices.size() && choices[i + 1].first == choices[i].first) continue;
    branches.insert(branches.end(), {choices[i].first, right_sets_.id(set)});
    set.clear();
  }
  return fans_.id(branches);
}

}  // namespace pyasr
