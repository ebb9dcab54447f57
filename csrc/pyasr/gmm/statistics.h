// Statistics of frames that an alignment has assigned to distributions.
#pragma once

#include "pyasr/gmm/mixtures.h"

namespace pyasr {

// Entry i gives the weight `weights[i]` to `distributions[i]` at row `frames[i]` of the features. Any order will do.
struct Posteriors {
  Span<const int32_t> frames, distributions;
  Span<const float> weights;
};

struct MixtureStatistics {
  std::vector<float> counts;         // one for each mixture weight
  std::vector<float> sums, squares;  // [gaussian][dimension]
  double log_likelihood = 0;         // weighted as the entries are
};

MixtureStatistics accumulate(const Mixtures& mixtures, Matrix<const float> features, const Posteriors& posteriors);

// [row_count][largest codebook]: entry i adds its weighted Gaussian posteriors to row `rows[i]`.
std::vector<float> component_posteriors(const Mixtures& mixtures, Matrix<const float> features,
                                        const Posteriors& posteriors, Span<const int32_t> rows, int64_t row_count);

// Fills [frame][dimension] with 1 / variance and with mean / variance, summed over Gaussians by their posteriors.
void frame_precisions(const Mixtures& mixtures, Matrix<const float> features, const Posteriors& posteriors,
                      Matrix<float> precisions, Matrix<float> scaled_means);

// [class][count, sums, squares], where the posteriors' distributions are the classes.
std::vector<float> class_moments(Matrix<const float> features, const Posteriors& posteriors, int32_t class_count);

}  // namespace pyasr
