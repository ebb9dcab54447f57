#include "pyasr/model/scoring.h"

#include "pyasr/gmm/scorer.h"

namespace pyasr {
namespace {

Hmms hmms_of(const ModelParts& model, const JointDistributions* joint, double silence_bonus) {
  const Frames own = model.log_transitions(silence_bonus);
  if (joint == nullptr) return {model.tree, view(own)};
  Frames copied = zeros(0, kMoves);
  for (const int32_t parent : joint->parents) append_rows(view(own).slice(parent, parent + 1), copied);
  return {joint->tree, view(copied)};
}

}  // namespace

Scoring::Scoring(const ModelParts& model, Terms terms, double silence_bonus)
    : model_(model),
      joint_(terms == kWithNetwork && model.joint ? &*model.joint : nullptr),
      network_(joint_ != nullptr && model.network ? &*model.network : nullptr),
      hmms_(hmms_of(model, joint_, silence_bonus)) {}

std::unique_ptr<Scorer> Scoring::scorer() const {
  if (joint_ == nullptr) return std::make_unique<GaussianScorer>(model_.mixtures);
  std::vector<SumScorer::Term> terms;
  terms.push_back({network_->weight_of_gaussians(), std::make_unique<GaussianScorer>(joint_->mixtures)});
  terms.push_back({1, std::make_unique<ClassScorer>(joint_->kind_of, joint_->kinds.size())});
  return std::make_unique<SumScorer>(std::move(terms));
}

Frames Scoring::frames(Matrix<const float> features, const Frames& outputs) const {
  if (joint_ == nullptr) return copy_of(features);
  require(outputs.rows == features.rows, "the features and the network's outputs differ in number");
  const Frames scores = network_->scores(view(outputs), joint_->kinds, model_.score_scale);
  Frames both = zeros(features.rows, features.cols + scores.columns);
  for (int64_t t = 0; t < both.rows; ++t) {
    std::copy_n(scores[t], scores.columns, std::copy_n(features[t], features.cols, writable(both)[t]));
  }
  return both;
}

}  // namespace pyasr
