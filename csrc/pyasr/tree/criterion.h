// How well one cluster explains its statistics. A split gains the value of its halves less that of the whole.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

class Criterion {
 public:
  virtual ~Criterion() = default;
  virtual bool accepts(int64_t columns) const = 0;
  virtual double count(Span<const double> stats) const = 0;
  virtual double value(Span<const double> stats) const = 0;
};

inline constexpr double kAddedVariance = 0.1;  // the usual one, for features whose variance within a state is about 1

// Statistics are a count, sums and squares; the value is their log-likelihood under one diagonal Gaussian.
class Likelihood : public Criterion {
 public:
  // `added_variance` keeps a few frames that happen to agree from looking like a sharp cluster.
  explicit Likelihood(double added_variance);
  bool accepts(int64_t columns) const override { return columns >= 3 && columns % 2 == 1; }
  double count(Span<const double> stats) const override { return stats[0]; }
  double value(Span<const double> stats) const override;

 private:
  double added_variance_;
};

// Statistics are counts of a codebook's Gaussians; the value is minus the count times the weights' entropy.
class Entropy : public Criterion {
 public:
  bool accepts(int64_t columns) const override { return columns > 0; }
  double count(Span<const double> stats) const override;
  double value(Span<const double> stats) const override;
};

}  // namespace pyasr
