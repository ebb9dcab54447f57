// A list for the items that pass a test, filled without a branch: no processor can predict pruning.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

template <class T>
class Sieve {
 public:
  void clear() { size_ = 0; }
  // Must cover the offers that follow.
  void make_room(size_t offers) {
    if (size_ + offers > items_.size()) items_.resize(2 * (size_ + offers));
  }
  void offer(const T& item, bool passes) {
    items_[size_] = item;
    size_ += static_cast<size_t>(passes);
  }
  Span<const T> items() const { return {items_.data(), static_cast<int64_t>(size_)}; }

 private:
  std::vector<T> items_;
  size_t size_ = 0;
};

}  // namespace pyasr
