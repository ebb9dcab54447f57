// Fitting one utterance's features to the model by fMLLR.
#pragma once

#include "pyasr/gmm/fmllr_policy.h"
#include "pyasr/gmm/statistics.h"
#include "pyasr/model/parts.h"

namespace pyasr {

class Adaptation {
 public:
  // Both must outlive it.
  Adaptation(const ModelParts& model, Matrix<const float> features);

  // The features under the latest transform.
  Matrix<const float> features() const { return {adapted_.data(), plain_.rows, plain_.cols}; }
  // Estimates the transform anew from an alignment of features(): full, diagonal or none, as the frames allow.
  void update(const Posteriors& posteriors);

 private:
  struct Sums {
    double count = 0;
    std::vector<double> linear;    // [dimension][dimension + 1]
    std::vector<double> scatters;  // [dimension][dimension + 1][dimension + 1]
  };
  static Sums sums_of(Matrix<const float> points, Matrix<const float> precisions, Matrix<const float> pulls);
  Sums expected_sums() const;
  fmllr::Sums view(const Sums& sums) const;

  const ModelParts& model_;
  Matrix<const float> plain_;
  std::vector<float> adapted_;
  Sums prior_;  // of one frame drawn from the model itself, which pull the transform towards the identity
};

}  // namespace pyasr
