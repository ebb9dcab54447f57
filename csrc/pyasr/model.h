// Public. A model that `pyasr train` or `pyasr port` wrote, with an MFCC front end.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "pyasr/audio.h"

namespace pyasr {

// A row a frame. Frame t stands for the seconds from t * frame_shift to (t + 1) * frame_shift.
struct Frames {
  int64_t rows = 0;
  int64_t columns = 0;
  std::vector<float> values;

  const float* operator[](int64_t row) const { return values.data() + row * columns; }
};

struct ModelParts;

// Immutable: copies are cheap, and threads may share one.
class Model {
 public:
  static Model load(const std::string& path);
  // From a file's content, which is not needed afterwards. Errors begin with `name`.
  static Model from_bytes(std::string_view bytes, const std::string& name);

  int rate() const;
  double frame_shift() const;  // seconds
  std::vector<std::string> phones() const;
  std::vector<std::string> languages() const;

  // What the Gaussians score: MFCCs less the mean of the louder frames, spliced and projected.
  Frames features(const Audio& audio) const;
  // Natural logarithms, with a column for each of the model's distributions.
  Frames log_likelihoods(const Frames& features) const;

 private:
  friend class Aligner;
  friend class Recognizer;
  Model() = default;

  std::shared_ptr<const ModelParts> parts_;
};

}  // namespace pyasr
