// The words and silences behind the live paths, as a graph that points back in time.
#pragma once

#include <algorithm>

#include "pyasr/base/view.h"

namespace pyasr {

// Where two paths meet, their futures are one. The loser's past is kept beside the winner's, with its deficit.
class Traceback {
 public:
  static constexpr int32_t kBeginning = 0;
  static constexpr int32_t kNoAlternative = -1;

  // The end of an entry or, if it has an alternative, a meeting of two paths.
  struct Trace {
    int32_t previous, alternative, entry, end_frame;
    uint32_t history;  // a hash of the best path's words
    float deficit;     // the alternative's

    bool is_meeting() const { return alternative != kNoAlternative; }
  };

  // Paths that are `beam` or more behind are not kept.
  explicit Traceback(float beam) : beam_(beam) {}

  float beam() const { return beam_; }
  void reset() {
    traces_.assign(1, {kBeginning, kNoAlternative, -1, 0, 0, 0});
    limit_ = kSmallestLimit;
  }
  // A negative entry is no word.
  int32_t end(int32_t previous, int32_t entry, int32_t frame) {
    const uint32_t before = traces_[previous].history;
    const uint32_t mixed = (before + static_cast<uint32_t>(entry) + 1) * kOddMultiplier;
    return add({previous, kNoAlternative, entry, frame, entry < 0 ? before : mixed ^ (mixed >> 15), 0});
  }
  // The trace to go on with. Of two paths with the same words, which differ in their times, only the better is kept.
  int32_t meet(int32_t winner, int32_t loser, float deficit) {
    if (!(deficit < beam_) || winner == loser || traces_[winner].history == traces_[loser].history) return winner;
    return add({winner, loser, -1, 0, traces_[winner].history, deficit});
  }
  const Trace& operator[](int32_t index) const { return traces_[index]; }
  // The last end on the best path.
  int32_t last_end(int32_t index) const {
    while (traces_[index].is_meeting()) index = traces_[index].previous;
    return index;
  }
  bool is_full() const { return traces_.size() > limit_; }

  // Drops what no live path leads back to. for_each_live(visit) must replace every trace in use by visit(trace).
  template <class ForEachLive>
  void collect(ForEachLive for_each_live) {
    std::vector<float> deficits(traces_.size(), kUnreached);
    for_each_live([&](int32_t live) {
      deficits[live] = 0;
      return live;
    });
    const std::vector<int32_t> renumbered = keep_reached(deficits);
    for_each_live([&](int32_t live) { return renumbered[live]; });
    limit_ = kSmallestLimit + 2 * traces_.size();
  }

 private:
  static constexpr size_t kSmallestLimit = 1 << 15;
  static constexpr uint32_t kOddMultiplier = 0x9E3779B1;
  static constexpr float kUnreached = -kLogZero;

  int32_t add(const Trace& trace) {
    traces_.push_back(trace);
    return static_cast<int32_t>(traces_.size()) - 1;
  }
  std::vector<int32_t> keep_reached(std::vector<float>& deficits);

  float beam_;
  std::vector<Trace> traces_;
  size_t limit_ = kSmallestLimit;
};

}  // namespace pyasr
