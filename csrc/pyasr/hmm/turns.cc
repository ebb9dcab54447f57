#include "pyasr/hmm/turns.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

// Returns the sum that they had.
double normalize(std::vector<double>& values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value /= sum;
  return sum;
}

void mix(std::vector<double>& chances, double change) {
  for (double& chance : chances) chance = (1 - change) * chance + change / static_cast<double>(chances.size());
}

}  // namespace

double weigh_turns(Matrix<const float> scores, Span<const float> changes, Matrix<float> posteriors) {
  const int64_t steps = scores.rows, speakers = scores.cols;
  require(speakers > 0 && changes.size == steps && posteriors.rows == steps && posteriors.cols == speakers,
          "the scores need a speaker, and a chance of change for each step");
  for (const float change : changes) require(change > 0 && change <= 1, "a chance of change must be above 0, up to 1");
  for (const float score : scores.flat()) require(std::isfinite(score), "a score must be finite");
  const std::vector<double> even(speakers, 1 / static_cast<double>(speakers));
  std::vector<double> likelihoods(steps * speakers), forward(steps * speakers), chances = even;
  double total = 0;
  for (int64_t t = 0; t < steps; ++t) {
    const double best = *std::max_element(scores[t], scores[t] + speakers);
    mix(chances, changes[t]);
    for (int64_t s = 0; s < speakers; ++s) chances[s] *= likelihoods[t * speakers + s] = std::exp(scores[t][s] - best);
    total += best + std::log(normalize(chances));
    std::copy(chances.begin(), chances.end(), forward.begin() + t * speakers);
  }
  std::vector<double> backward = even;
  for (int64_t t = steps; t-- > 0;) {
    for (int64_t s = 0; s < speakers; ++s) chances[s] = forward[t * speakers + s] * backward[s];
    normalize(chances);
    for (int64_t s = 0; s < speakers; ++s) {
      posteriors[t][s] = static_cast<float>(chances[s]);
      backward[s] *= likelihoods[t * speakers + s];
    }
    normalize(backward);
    mix(backward, changes[t]);
  }
  return total;
}

}  // namespace pyasr
