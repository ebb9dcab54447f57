#include "pyasr/decoder/traceback.h"

namespace pyasr {

// Traces point to earlier ones, so one sweep back finds each one's least deficit.
std::vector<int32_t> Traceback::keep_reached(std::vector<float>& deficits) {
  const auto lower = [&](int32_t index, float deficit) { deficits[index] = std::min(deficits[index], deficit); };
  deficits[kBeginning] = 0;
  for (size_t index = traces_.size(); index-- > 1;) {
    if (deficits[index] == kUnreached) continue;
    const Trace& trace = traces_[index];
    lower(trace.previous, deficits[index]);
    if (trace.is_meeting() && deficits[index] + trace.deficit < beam_)
      lower(trace.alternative, deficits[index] + trace.deficit);
  }
  std::vector<int32_t> renumbered(traces_.size());
  int32_t kept = 0;
  for (size_t index = 0; index < traces_.size(); ++index) {
    if (deficits[index] == kUnreached) continue;
    Trace trace = traces_[index];
    trace.previous = renumbered[trace.previous];
    if (trace.is_meeting()) {
      if (!(deficits[index] + trace.deficit < beam_)) {
        renumbered[index] = trace.previous;
        continue;
      }
      trace.alternative = renumbered[trace.alternative];
    }
    traces_[kept] = trace;
    renumbered[index] = kept++;
  }
  traces_.resize(kept);
  return renumbered;
}

}  // namespace pyasr
