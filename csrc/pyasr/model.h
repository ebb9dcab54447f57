// Public. A model that `pyasr train` or `pyasr port` wrote, with MFCCs or Whisper's encoder.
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
  // For a model of MFCCs. If its network needs an encoder, the network is left out.
  static Model load(const std::string& path);
  // Also for a model with Whisper's encoder, tuned or not. `weights` is the folder that `pyasr download -o` fills. It
  // is read now if the model needs it, and must hold the weights that the model was trained with.
  static Model load_with_weights(const std::string& path, const std::string& weights);
  // From a file's content, which is not needed afterwards. Errors begin with `name`.
  static Model from_bytes(std::string_view bytes, const std::string& name);
  static Model from_bytes_with_weights(std::string_view bytes, const std::string& name, const std::string& weights);

  int rate() const;
  double frame_shift() const;  // seconds
  std::vector<std::string> phones() const;
  std::vector<std::string> languages() const;

  // What the Gaussians score: the front end's frames less the mean of the louder ones, spliced and projected.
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
