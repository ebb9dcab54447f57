#include "pyasr/encoders/windows.h"

#include <algorithm>

namespace pyasr {

std::vector<Window> windows(int64_t frames) {
  constexpr int64_t kOverlap = 100, kAdvance = kLongestWindow - kOverlap;
  if (frames <= 0) return {};
  const int64_t span = frames - kOverlap, count = std::max<int64_t>((span + kAdvance - 1) / kAdvance, 1);
  std::vector<Window> all;
  for (int64_t i = 0; i < count; ++i) {
    const int64_t first = span * i / count, end = span * (i + 1) / count + kOverlap;
    std::vector<float> fade(end - first, 1.0F);
    for (int64_t t = 0; t < kOverlap; ++t) {
      const float rise = (static_cast<float>(t) + 0.5F) / kOverlap;
      if (first > 0) fade[t] = rise;
      if (end < frames) fade[end - first - kOverlap + t] = 1 - rise;
    }
    all.push_back({first, end, std::move(fade)});
  }
  return all;
}

}  // namespace pyasr
