// What the pretrained encoders share: their frames, and how they hear audio of any length.
#pragma once

#include <functional>

#include "pyasr/base/frames.h"

namespace pyasr {

// Immutable once it is made, so threads may share one.
class Encoder {
 public:
  static constexpr int kRate = 16000;
  static constexpr int64_t kStep = 320;  // samples from frame to frame
  static constexpr double kFrameShift = static_cast<double>(kStep) / kRate;
  // Is called before each block of each window, and may throw to stop the work.
  using Check = std::function<void()>;

  virtual ~Encoder() = default;

  virtual int64_t dim() const = 0;
  // A frame for each kStep samples.
  Frames compute(Span<const float> samples, const Check& check = {}) const;

 private:
  virtual Frames window(Span<const float> samples, int64_t first_frame, int64_t end_frame,
                        const Check& check) const = 0;
};

// Writes them with no offset, and at the one loudness that encoders hear.
void bring_to_loudness(Span<const float> samples, float* out);

}  // namespace pyasr
