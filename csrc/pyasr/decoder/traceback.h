// The words and silences behind the live paths, as a tree that points back in time.
#pragma once

#include <algorithm>

#include "pyasr/base/view.h"

namespace pyasr {

class Traceback {
 public:
  static constexpr int32_t kBeginning = 0;

  struct Trace {
    int32_t previous, entry, end_frame;
  };

  void reset() {
    traces_.assign(1, {kBeginning, -1, 0});
    limit_ = kSmallestLimit;
  }
  int32_t add(const Trace& trace) {
    traces_.push_back(trace);
    return static_cast<int32_t>(traces_.size()) - 1;
  }
  const Trace& operator[](int32_t index) const { return traces_[index]; }
  bool is_full() const { return traces_.size() > limit_; }

  // Drops what no live path leads back to. for_each_live(visit) must replace every trace in use by visit(trace).
  template <class ForEachLive>
  void collect(ForEachLive for_each_live) {
    constexpr int32_t kDead = -1;
    std::vector<int32_t> renumbered(traces_.size(), kDead);
    renumbered[kBeginning] = kBeginning;
    for_each_live([&](int32_t live) {
      for (int32_t index = live; renumbered[index] == kDead; index = traces_[index].previous) renumbered[index] = index;
      return live;
    });
    int32_t kept = 0;
    for (size_t index = 0; index < traces_.size(); ++index) {
      if (renumbered[index] == kDead) continue;
      traces_[kept] = traces_[index];
      traces_[kept].previous = renumbered[traces_[kept].previous];
      renumbered[index] = kept++;
    }
    traces_.resize(kept);
    for_each_live([&](int32_t live) { return renumbered[live]; });
    limit_ = kSmallestLimit + 2 * traces_.size();
  }

 private:
  static constexpr size_t kSmallestLimit = 1 << 15;

  std::vector<Trace> traces_;
  size_t limit_ = kSmallestLimit;
};

}  // namespace pyasr
