// The HMMs that a phone of a word takes, as a function of the neighbouring words.
#pragma once

#include "pyasr/decoder/hmm_steps.h"
#include "pyasr/decoder/interner.h"

namespace pyasr {

// A word of the lexicon, or a piece of one. Its joints (kWordStart, kWordEnd) are the edges that lie inside a word.
struct Piece {
  Span<const int32_t> phones;
  int32_t joints;
};

// A "left" numbers a phone that can precede a word and a "right" one that can follow it; silence is 0 in both.
// A phone that follows a joint is another right than the same phone at the start of a word.
// A model gives a fan for each left. A fan lists HMMs, each with the set of rights that choose it.
// Equal HMMs, sets, fans and models share a number, which is what merges them in the search.
class PhoneModels {
 public:
  static constexpr int32_t kAllRights = 0;

  PhoneModels(const Hmms& hmms, Span<const Piece> pieces, int32_t language);

  // The model of a phone, which is added if it is new.
  int32_t add(const Piece& piece, int64_t index);

  int32_t lefts() const { return static_cast<int32_t>(left_phones_.size()); }
  int32_t rights() const { return static_cast<int32_t>(right_phones_.size()); }
  int32_t left_of(int32_t phone) const { return left_of_[phone]; }
  int32_t right_of(const Piece& piece) const { return right_of_[right_slot(piece)]; }
  bool has_joints() const { return first_joined_right_ < rights(); }
  bool follows_joint(int32_t right) const { return right >= first_joined_right_; }
  // The sets of rights that can come after a whole word or a silence, and after this piece.
  int32_t rights_after_word() const { return rights_after_word_; }
  int32_t rights_after(const Piece& piece) const {
    return (piece.joints & kWordEnd) != 0 ? rights_after_joint_ : rights_after_word_;
  }

  bool depends_on_left(int32_t model) const { return models_[model].size > 1; }
  int32_t fan(int32_t model, int32_t left) const { return models_[model][depends_on_left(model) ? left : 0]; }
  // HMM, set of rights, HMM, set of rights, ...
  Span<const int32_t> branches(int32_t fan) const { return fans_[fan]; }
  Span<const HmmSteps> steps() const { return steps_; }  // by HMM
  int32_t silence() const { return silence_; }
  // Each set is ascending.
  const Interner& right_sets() const { return right_sets_; }

 private:
  static int32_t right_slot(const Piece& piece) { return 2 * piece.phones[0] + (piece.joints & kWordStart); }
  void number_rights(Span<const Piece> pieces, int32_t joint);
  int32_t add_right_range(int32_t first, int32_t end);
  Event event(const Piece& piece, int64_t index, int32_t left_phone, int32_t right_phone) const;
  int32_t add_hmm(const Hmm& hmm);
  int32_t add_model(const Piece& piece, int64_t index);
  int32_t add_fan(const Piece& piece, int64_t index, int32_t left_phone);

  const Hmms& hmms_;
  int32_t language_;
  std::vector<int32_t> left_phones_ = {kSilence}, right_phones_ = {kSilence};
  std::vector<int32_t> left_of_, right_of_;
  Interner distinct_hmms_, right_sets_, fans_, models_, polyphones_;
  std::vector<int32_t> polyphone_models_;
  std::vector<HmmSteps> steps_;
  int32_t silence_;
  int32_t first_joined_right_ = 0, rights_after_word_ = kAllRights, rights_after_joint_ = kAllRights;
};

}  // namespace pyasr
