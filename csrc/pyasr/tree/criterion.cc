#include "pyasr/tree/criterion.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pyasr {

Likelihood::Likelihood(double added_variance) : added_variance_(added_variance) {
  require(added_variance >= 1e-12 && std::isfinite(added_variance), "the added variance must be positive");
}

double Likelihood::value(Span<const double> stats) const {
  constexpr int64_t kFactors = 16;  // variances multiplied before one logarithm is taken
  if (stats[0] <= 0) return 0;
  const int64_t dim = stats.size / 2;
  const double share = 1 / stats[0];
  double log_determinant = 0;
  for (int64_t first = 1; first <= dim; first += kFactors) {
    double product = 1;
    for (int64_t d = first; d < std::min(first + kFactors, dim + 1); ++d) {
      const double mean = stats[d] * share;
      product *= std::max(stats[dim + d] * share - mean * mean, 0.0) + added_variance_;
    }
    log_determinant += std::log(product);
  }
  return -0.5 * stats[0] * log_determinant;
}

double Entropy::count(Span<const double> stats) const { return std::accumulate(stats.begin(), stats.end(), 0.0); }

double Entropy::value(Span<const double> stats) const {
  const auto weighted_log = [](double amount) { return amount > 0 ? amount * std::log(amount) : 0; };
  double sum = 0;
  for (double amount : stats) sum += weighted_log(amount);
  return sum - weighted_log(count(stats));
}

}  // namespace pyasr
