// One speaker's pieces of audio, as the frames that a model scores. With model/scoring.h, a pass over them is:
//
//   const Speaker speaker(parts, pieces, rate);
//   const Scoring gaussians(parts, Scoring::kGaussians, bonus);   // scores speaker.features(), adapted or not
//   const Scoring sum(parts, Scoring::kWithNetwork, bonus);       // the same as `gaussians` if there is no network
//   const Frames frames = sum.frames(adapted, speaker.network_outputs(adapted));
//   const auto scorer = sum.scorer();                             // reset() it to one piece's rows of `frames`
#pragma once

#include "pyasr/model/parts.h"

namespace pyasr {

// Every matrix holds the pieces one after another, with the rows that starts() gives.
class Speaker {
 public:
  // Runs the front end. Throws InputError for audio or weights that cannot be used. `model` must outlive it.
  Speaker(const ModelParts& model, const std::vector<Span<const float>>& pieces, int rate);

  // The first row of each piece, and then the end of the last.
  Span<const int64_t> starts() const { return starts_; }
  Matrix<const float> front_end_frames() const { return view(frames_); }
  // What the Gaussians score: the frames less the mean of the louder ones, spliced and projected.
  const Frames& features() const { return features_; }
  // For features(), or for a transform of them. It has no columns if the model has no network.
  Frames network_outputs(Matrix<const float> features) const;

 private:
  std::vector<int64_t> starts_ = {0};
  Frames frames_, features_;
};

}  // namespace pyasr
