// One speaker's pieces of audio, as the frames that a model scores. With model/scoring.h, a pass over them is:
//
//   const Speaker speaker(parts, pieces, rate);
//   const Scoring gaussians(parts, Scoring::kGaussians, bonus);   // scores speaker.features(), adapted or not
//   const Scoring sum(parts, Scoring::kWithNetwork, bonus);       // the same as `gaussians` if there is no network
//   const Frames frames = sum.frames(adapted, speaker.network_outputs(adapted));
//   const auto scorer = sum.scorer();                             // reset() it to one piece's rows of `frames`
#pragma once

#include "pyasr/model/parts.h"
#include "pyasr/neural/streams.h"

namespace pyasr {

// Every matrix holds the pieces one after another, with the rows that starts() gives.
class Speaker {
 public:
  // Runs the front end. Throws InputError for audio that cannot be used. `model` must outlive it.
  // Without `for_network`, it skips the work that only network_outputs() needs.
  Speaker(const ModelParts& model, const std::vector<Span<const float>>& pieces, int rate, bool for_network = true);

  // The first row of each piece, and then the end of the last.
  Span<const int64_t> starts() const { return starts_; }
  Matrix<const float> front_end_frames() const { return view(frames_); }
  // What the Gaussians score: the frames less the mean of the louder ones, spliced and projected.
  const Frames& features() const { return features_; }
  // For features(), or for a transform of them. It has no columns if the model has no network.
  Frames network_outputs(Matrix<const float> features) const;

 private:
  // What the network hears of one piece, in the precision of Python's cache.
  struct Heard {
    std::vector<Half> states;
    std::vector<float> pitch;
  };
  Streams streams(size_t piece) const;

  const ModelParts* model_;
  std::vector<int64_t> starts_ = {0};
  Frames frames_, features_;
  std::vector<Heard> heard_;
  std::vector<double> stream_sums_;
};

}  // namespace pyasr
