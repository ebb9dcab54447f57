#include "pyasr/tree/events.h"

namespace pyasr {

std::vector<Event> state_events(Span<const int32_t> phones, Span<const int32_t> positions, Span<const int64_t> starts,
                                Span<const int32_t> languages, int context) {
  require(positions.size == phones.size, "every phone needs a position");
  require(starts.size == languages.size + 1 && is_partition(starts, phones.size),
          "starts must cut the phones into one range an utterance");
  require(context >= 0 && context <= kMaxContext, "the context must be 0, 1 or 2");
  std::vector<Event> events;
  events.reserve(phones.size * kStates);
  for (int64_t u = 0; u < languages.size; ++u) {
    for (int64_t first = starts[u], end = first; first < starts[u + 1]; first = end) {
      end = first + 1;
      while (end < starts[u + 1] && (positions[end - 1] & kWordEnd) == 0) ++end;
      const Span<const int32_t> word = phones.slice(first, end);
      const int32_t left = first > starts[u] ? phones[first - 1] : kSilence;
      const int32_t right = end < starts[u + 1] ? phones[end] : kSilence;
      for (int64_t index = 0; index < word.size; ++index) {
        Event event = polyphone(word, index, left, right, languages[u], word[index] == kSilence ? 0 : context);
        for (event[kState] = 0; event[kState] < kStates; ++event[kState]) events.push_back(event);
      }
    }
  }
  return events;
}

int32_t& EventIndex::slot(const Event& event) {
  uint64_t hash = 0;
  for (int32_t value : event) hash = (hash ^ static_cast<uint32_t>(value)) * 0x9E3779B97F4A7C15ULL;
  for (uint64_t at = hash >> 32;; ++at) {
    int32_t& found = slots_[at & (slots_.size() - 1)];
    if (found < 0 || events_[found] == event) return found;
  }
}

int32_t EventIndex::insert(const Event& event) {
  if (2 * events_.size() >= slots_.size()) {
    slots_.assign(4 * slots_.size(), -1);
    for (size_t i = 0; i < events_.size(); ++i) slot(events_[i]) = static_cast<int32_t>(i);
  }
  int32_t& found = slot(event);
  if (found < 0) {
    found = static_cast<int32_t>(events_.size());
    events_.push_back(event);
  }
  return found;
}

void add_rows(Matrix<const float> values, Span<const int32_t> rows, Matrix<float> sums) {
  require(values.rows == rows.size && values.cols == sums.cols, "values needs one row an index, as wide as the sums");
  require(all_within(rows, 0, sums.rows), "a row is out of range");
  for (int64_t i = 0; i < rows.size; ++i) {
    for (int64_t k = 0; k < values.cols; ++k) sums[rows[i]][k] += values[i][k];
  }
}

}  // namespace pyasr
