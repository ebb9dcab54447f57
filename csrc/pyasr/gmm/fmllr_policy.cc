#include "pyasr/gmm/fmllr_policy.h"

#include <cmath>

#include "pyasr/gmm/fmllr.h"

namespace pyasr::fmllr {
namespace {

constexpr int kIterations = 30;  // row by row converges slowly, and stopping at 8 cost errors

void check_shape(const Sums& sums, int64_t dim) {
  require(sums.linear.rows == dim && sums.linear.cols == dim + 1 && sums.scatters.rows == dim * (dim + 1) &&
              sums.scatters.cols == dim + 1,
          "the sums must have a row and a square scatter for each dimension, and a column for the offset");
}

// A scale and an offset for each dimension; the scale is the positive root of a quadratic.
std::vector<float> diagonal_transform(const Sums& sums) {
  const int64_t dim = sums.linear.rows, width = dim + 1;
  std::vector<float> transform(dim * width);
  for (int64_t d = 0; d < dim; ++d) {
    const Matrix<const double> scatter = sums.scatters.slice(d * width, (d + 1) * width);
    const double* linear = sums.linear[d];
    const double cross = scatter[d][dim], ones = scatter[dim][dim];
    const double spread = scatter[d][d] - cross * cross / ones, pull = linear[d] - cross * linear[dim] / ones;
    const double scale = (pull + std::sqrt(pull * pull + 4 * spread * sums.count)) / (2 * spread);
    transform[d * width + d] = static_cast<float>(scale);
    transform[d * width + dim] = static_cast<float>((linear[dim] - scale * cross) / ones);
  }
  return transform;
}

std::vector<double> with_prior(Span<const double> own, Span<const double> prior, double frames) {
  std::vector<double> total(own.size);
  for (int64_t i = 0; i < own.size; ++i) total[i] = own[i] + frames * prior[i];
  return total;
}

}  // namespace

std::vector<float> full_transform(const Sums& sums) {
  const int64_t dim = sums.linear.rows, width = dim + 1;
  check_shape(sums, dim);
  std::vector<double> identity(dim * width);
  for (int64_t d = 0; d < dim; ++d) identity[d * width + d] = 1;
  try {
    const std::vector<double> solved =
        solve_fmllr(sums.scatters, sums.linear, sums.count, {identity.data(), dim, width}, kIterations);
    return {solved.begin(), solved.end()};
  } catch (const std::invalid_argument&) {
    return {identity.begin(), identity.end()};
  }
}

std::vector<float> speaker_transform(const Sums& sums, const Sums& prior) {
  const int64_t dim = sums.linear.rows, width = dim + 1;
  check_shape(sums, dim);
  check_shape(prior, dim);
  if (sums.count < kLeastForDiagonal) return {};
  const bool diagonal = sums.count < kLeastForFull;
  const double frames = diagonal ? kDiagonalPriorFrames : kPriorFrames;
  const std::vector<double> linear = with_prior(sums.linear.flat(), prior.linear.flat(), frames);
  const std::vector<double> scatters = with_prior(sums.scatters.flat(), prior.scatters.flat(), frames);
  const Sums total{
      sums.count + frames * prior.count, {linear.data(), dim, width}, {scatters.data(), dim * width, width}};
  return diagonal ? diagonal_transform(total) : full_transform(total);
}

}  // namespace pyasr::fmllr
