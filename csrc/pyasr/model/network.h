// A model's network, and how it scores beside the Gaussians.
#pragma once

#include "pyasr/model/front_end.h"
#include "pyasr/neural/tdnn.h"

namespace pyasr {

class ModelNetwork {
 public:
  // Distributions of one kind have one score from the network.
  struct Kind {
    int32_t column;  // of the outputs: a sound's state
    int32_t tone;    // negative for none
  };

  // None if the model has none, or if it needs an encoder and no `weights` were given. `features` is their dimension.
  static std::optional<ModelNetwork> read(const ModelFile& file, const std::string& name, const std::string& weights,
                                          const FrontEnd& front_end, int64_t features, int64_t units);

  // Null if it hears no encoder. It may be the front end's.
  const Encoder* encoder() const { return encoder_.get(); }
  bool hears_pitch() const { return hears_pitch_; }
  Span<const float> centre() const { return centre_; }
  float weight_of_gaussians() const { return of_gaussians_; }
  Kind kind(int32_t unit, int state) const;

  // Of one frame's outputs: the sounds' states, then the tones, then whether a word starts and whether one ends.
  int64_t columns() const;
  // kStride rows for each row of one utterance's network_inputs().
  Frames outputs(Frames inputs) const;
  // A column for each of `kinds`, from outputs().
  Frames scores(Matrix<const float> outputs, const std::vector<Kind>& kinds, float scale) const;

 private:
  ModelNetwork(const ModelFile& file, const Json::Object& settings, int64_t features, int64_t units);
  int64_t first_tone() const;

  std::shared_ptr<const Encoder> encoder_;
  bool hears_pitch_;
  std::vector<float> centre_, scales_, tone_shares_;
  std::vector<int32_t> sounds_, tones_;  // each unit's
  Tdnn layers_;
  float of_gaussians_, of_sounds_, of_tones_;  // what each counts for in a score
};

}  // namespace pyasr
