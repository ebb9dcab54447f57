// What a pass searches with: HMMs, and a scorer of their distributions.
#pragma once

#include "pyasr/hmm/scorer.h"
#include "pyasr/model/parts.h"

namespace pyasr {

// Immutable, so threads may share one. Scores lie ModelParts::score_scale times as far apart as those of MFCCs. The
// transitions are multiplied by it already; beams and the weights of a graph or a language model are not.
class Scoring {
 public:
  enum Terms : uint8_t { kGaussians, kWithNetwork };

  // `silence_bonus` is added for each frame of silence. `model` must outlive it.
  Scoring(const ModelParts& model, Terms terms, double silence_bonus);

  // Over the model's units. With a network, the distributions may be numbered otherwise than the model's mixtures.
  const Hmms& hmms() const { return hmms_; }
  // For one thread. This must outlive it.
  std::unique_ptr<Scorer> scorer() const;
  // What scorer() takes. `outputs` are Speaker::network_outputs() for these features.
  Frames frames(Matrix<const float> features, const Frames& outputs) const;

 private:
  const ModelParts& model_;
  const JointDistributions* joint_;  // null for the Gaussians alone
  const ModelNetwork* network_;      // likewise
  Hmms hmms_;
};

}  // namespace pyasr
