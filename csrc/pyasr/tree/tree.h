// The polyphone decision tree: from a phone's state in its context to a distribution.
#pragma once

#include <algorithm>
#include <array>

#include "pyasr/base/view.h"

namespace pyasr {

inline constexpr int kStates = 3;      // HMM states a phone
inline constexpr int kMaxContext = 2;  // phones on each side: quinphones
inline constexpr int32_t kSilence = 0;
inline constexpr int32_t kUnknown = -1;  // a phone beyond the context's reach, or a language never seen

// Keys 0..4 of an event are the phones at offsets -2..2.
enum Key : uint8_t { kCentre = kMaxContext, kState = 2 * kMaxContext + 1, kPosition, kLanguage, kKeys };
enum Position : uint8_t { kWordStart = 1, kWordEnd = 2 };
using Event = std::array<int32_t, kKeys>;

// The event of `word[index]` in state 0. Context reaches one phone into each neighbouring word (`left`, `right`).
Event polyphone(Span<const int32_t> word, int64_t index, int32_t left, int32_t right, int32_t language, int context);

// Each question asks whether the value under one key is in a set.
class Questions {
 public:
  // members[question][value]; the last column answers for kUnknown, the one before it for values past the table.
  Questions(Span<const int32_t> keys, Matrix<const uint8_t> members);

  int64_t size() const { return static_cast<int64_t>(keys_.size()); }
  int64_t columns() const { return columns_; }
  int32_t key(int64_t question) const { return keys_[question]; }
  int64_t column(int32_t value) const { return value < 0 ? columns_ - 1 : std::min<int64_t>(value, columns_ - 2); }
  bool contains(int64_t question, int32_t value) const { return members_[question * columns_ + column(value)] != 0; }
  bool answer(int64_t question, const Event& event) const { return contains(question, event[keys_[question]]); }

 private:
  std::vector<int32_t> keys_;
  std::vector<uint8_t> members_;
  int64_t columns_;
};

class Tree {
 public:
  // roots[phone][state] is a node. A row of `nodes` is (question, yes, no), children after their parent,
  // or (-1, distribution, -1) for a leaf.
  Tree(Matrix<const int32_t> roots, Matrix<const int32_t> nodes, Questions questions);

  int32_t phones() const { return static_cast<int32_t>(roots_.size() / kStates); }
  int32_t distributions() const { return distributions_; }
  // The furthest offset that a question asks about: 0, 1 or 2.
  int context() const { return context_; }
  // The event's centre phone and state must be in range.
  int32_t leaf(const Event& event) const;
  int32_t distribution(const Event& event) const { return nodes_[leaf(event)].yes; }

 private:
  struct Node {
    int32_t question, yes, no;
  };
  std::vector<int32_t> roots_;
  std::vector<Node> nodes_;
  Questions questions_;
  int32_t distributions_ = 0;
  int context_ = 0;
};

}  // namespace pyasr
