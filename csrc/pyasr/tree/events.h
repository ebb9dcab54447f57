// From strings of phones to events, and sums of statistics for each distinct event.
#pragma once

#include "pyasr/tree/tree.h"

namespace pyasr {

// One event for each state of each phone. `positions` mark the words, `starts` the utterances.
std::vector<Event> state_events(Span<const int32_t> phones, Span<const int32_t> positions, Span<const int64_t> starts,
                                Span<const int32_t> languages, int context);

// Numbers distinct events in the order of their first appearance.
class EventIndex {
 public:
  int32_t insert(const Event& event);
  const std::vector<Event>& events() const { return events_; }

 private:
  int32_t& slot(const Event& event);

  std::vector<Event> events_;
  std::vector<int32_t> slots_ = std::vector<int32_t>(1024, -1);
};

// Adds each row of `values` to row rows[i] of `sums`.
void add_rows(Matrix<const float> values, Span<const int32_t> rows, Matrix<float> sums);

}  // namespace pyasr
