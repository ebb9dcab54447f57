// The HMMs that a phone of a word takes, as a function of the neighbouring words.
#pragma once

#include "pyasr/decoder/hmm_steps.h"
#include "pyasr/decoder/interner.h"

namespace pyasr {

// A "left" numbers a phone that can precede a word and a "right" one that can follow it; silence is 0 in both.
// A model gives a fan for each left. A fan lists HMMs, each with the set of rights that choose it.
// Equal HMMs, sets, fans and models share a number, which is what merges them in the search.
class PhoneModels {
 public:
  static constexpr int32_t kAllRights = 0;

  PhoneModels(const Hmms& hmms, const Pronunciations& pronunciations, int32_t language);

  // The model of word[index], which is added if it is new.
  int32_t add(Span<const int32_t> word, int64_t index);

  int32_t lefts() const { return static_cast<int32_t>(left_phones_.size()); }
  int32_t rights() const { return static_cast<int32_t>(right_phones_.size()); }
  int32_t left_of(int32_t phone) const { return left_of_[phone]; }
  int32_t right_of(int32_t phone) const { return right_of_[phone]; }

  bool depends_on_left(int32_t model) const { return models_[model].size > 1; }
  int32_t fan(int32_t model, int32_t left) const { return models_[model][depends_on_left(model) ? left : 0]; }
  // HMM, set of rights, HMM, set of rights, ...
  Span<const int32_t> branches(int32_t fan) const { return fans_[fan]; }
  Span<const HmmSteps> steps() const { return steps_; }  // by HMM
  int32_t silence() const { return silence_; }
  // Each set is ascending.
  const Interner& right_sets() const { return right_sets_; }

 private:
  int32_t add_hmm(const Hmm& hmm);
  int32_t add_model(Span<const int32_t> word, int64_t index);
  int32_t add_fan(Span<const int32_t> word, int64_t index, int32_t left_phone);

  const Hmms& hmms_;
  int32_t language_;
  std::vector<int32_t> left_phones_ = {kSilence}, right_phones_ = {kSilence};
  std::vector<int32_t> left_of_, right_of_;
  Interner distinct_hmms_, right_sets_, fans_, models_, polyphones_;
  std::vector<int32_t> polyphone_models_;
  std::vector<HmmSteps> steps_;
  int32_t silence_;
};

}  // namespace pyasr
