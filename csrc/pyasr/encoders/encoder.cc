#include "pyasr/encoders/encoder.h"

#include <algorithm>
#include <cmath>

#include "pyasr/encoders/windows.h"

namespace pyasr {

Frames Encoder::compute(Span<const float> samples, const Check& check) const {
  Frames frames = zeros((samples.size + kStep - 1) / kStep, dim());
  for (const Window& each : windows(frames.rows)) {
    const Frames own = window(samples, each.first, each.end, check);
    for (int64_t t = 0; t < own.rows; ++t) {
      float* frame = writable(frames)[each.first + t];
      for (int64_t d = 0; d < own.columns; ++d) frame[d] += each.fade[t] * own[t][d];
    }
  }
  return frames;
}

void bring_to_loudness(Span<const float> samples, float* out) {
  constexpr double kRootMeanSquare = 0.1;
  const double count = std::max(static_cast<double>(samples.size), 1.0);
  double sum = 0, squares = 0;
  for (const double sample : samples) {
    sum += sample;
    squares += sample * sample;
  }
  const double mean = sum / count, gain = kRootMeanSquare / std::sqrt(std::max(squares / count - mean * mean, 1e-12));
  for (const float sample : samples) *out++ = static_cast<float>((sample - mean) * gain);
}

}  // namespace pyasr
