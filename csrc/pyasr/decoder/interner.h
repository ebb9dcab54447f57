// Numbers sequences of integers from 0, in order of first sight, so that equal ones can be merged.
#pragma once

#include <algorithm>

#include "pyasr/base/view.h"

namespace pyasr {

class Interner {
 public:
  int32_t size() const { return static_cast<int32_t>(starts_.size()) - 1; }
  // Valid until the next new sequence.
  Span<const int32_t> operator[](int32_t id) const {
    return Span<const int32_t>(values_).slice(starts_[id], starts_[id + 1]);
  }

  // A new sequence gets the former size().
  template <class Sequence>
  int32_t id(const Sequence& sequence) {
    const uint32_t hash = hash_of(sequence);
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].id >= 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash != hash) continue;
      const Span<const int32_t> known = (*this)[slots_[at].id];
      if (std::equal(sequence.begin(), sequence.end(), known.begin(), known.end())) return slots_[at].id;
    }
    slots_[at] = {hash, size()};
    values_.insert(values_.end(), sequence.begin(), sequence.end());
    starts_.push_back(static_cast<uint32_t>(values_.size()));
    if (2 * starts_.size() > slots_.size()) grow();
    return size() - 1;
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    int32_t id = -1;
  };

  template <class Sequence>
  static uint32_t hash_of(const Sequence& sequence) {
    uint64_t hash = 1;
    for (int32_t value : sequence) hash = (hash + static_cast<uint32_t>(value)) * 0x9E3779B97F4A7C15U;
    return static_cast<uint32_t>(hash >> 32U);
  }

  void grow() {
    std::vector<Slot> larger(2 * slots_.size());
    for (const Slot& slot : slots_) {
      if (slot.id < 0) continue;
      size_t at = slot.hash & (larger.size() - 1);
      while (larger[at].id >= 0) at = (at + 1) & (larger.size() - 1);
      larger[at] = slot;
    }
    slots_.swap(larger);
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);  // open addressing; a power of two
  std::vector<int32_t> values_;
  std::vector<uint32_t> starts_ = {0};
};

}  // namespace pyasr
