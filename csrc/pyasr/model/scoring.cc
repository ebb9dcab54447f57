#include "pyasr/model/scoring.h"

#include "pyasr/gmm/scorer.h"

namespace pyasr {

Scoring::Scoring(const ModelParts& model, Terms /*terms*/, double silence_bonus)
    : model_(model), hmms_(model.tree, view(model.log_transitions(silence_bonus))) {}

std::unique_ptr<Scorer> Scoring::scorer() const { return std::make_unique<GaussianScorer>(model_.mixtures); }

Frames Scoring::frames(Matrix<const float> features, const Frames& /*outputs*/) const { return copy_of(features); }

}  // namespace pyasr
