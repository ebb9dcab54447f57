// The kernels against plain loops, on every vector path that this processor has.
#include <numeric>
#include <random>

#include "check.h"
#include "pyasr/features/byte_layer.h"
#include "pyasr/gmm/scorer.h"
#include "pyasr/gmm/statistics.h"

namespace pyasr {
namespace {

std::vector<float> uniform(int64_t count, float lowest, float highest) {
  static std::mt19937 engine(1);
  std::vector<float> values(count);
  for (float& value : values) value = std::uniform_real_distribution<float>(lowest, highest)(engine);
  return values;
}

// Codebooks of every size that a panel can have, and more. The last three distributions share earlier codebooks.
struct Example {
  static constexpr int64_t kFrames = 71;
  int64_t dim;
  std::vector<int32_t> starts{0}, codebooks, first_weights{0};
  std::vector<float> means, variances, weights, features;

  explicit Example(int64_t dimension) : dim(dimension) {
    for (int32_t size : {1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 16, 17, 100}) {
      codebooks.push_back(static_cast<int32_t>(codebooks.size()));
      starts.push_back(starts.back() + size);
    }
    codebooks.insert(codebooks.end(), {4, 9, 4});
    for (int32_t c : codebooks) first_weights.push_back(first_weights.back() + starts[c + 1] - starts[c]);
    means = uniform(starts.back() * dim, 0, 2);
    variances = uniform(starts.back() * dim, 0.5F, 2);
    weights = uniform(first_weights.back(), 0.01F, 1);
    for (size_t i = 1; i < weights.size(); i += 4) weights[i] = 0;
    features = uniform(kFrames * dim, -1, 3);
  }

  Matrix<const float> frames() const { return {features.data(), kFrames, dim}; }
  Mixtures build(const simd::Kernels& kernels) const {
    const int64_t count = starts.back();
    return {{means.data(), count, dim}, {variances.data(), count, dim}, starts, codebooks, weights, kernels};
  }

  // Weight times density, for each Gaussian of the distribution.
  std::vector<double> joint(int64_t frame, int32_t distribution) const {
    std::vector<double> terms(weights.begin() + first_weights[distribution],
                              weights.begin() + first_weights[distribution + 1]);
    int64_t i = starts[codebooks[distribution]] * dim;
    for (double& term : terms) {
      for (int64_t d = 0; d < dim; ++d, ++i) {
        const double offset = double{frames()[frame][d]} - means[i];
        term *= std::exp(-0.5 * offset * offset / variances[i]) / std::sqrt(2 * M_PI * variances[i]);
      }
    }
    return terms;
  }

  double likelihood(int64_t frame, int32_t distribution) const {
    const std::vector<double> terms = joint(frame, distribution);
    return std::accumulate(terms.begin(), terms.end(), 0.0);
  }
};

void test_likelihoods(const simd::Kernels& kernels) {
  for (int64_t dim : {1, 3, 8, 16, 45}) {
    const Example example(dim);
    const Mixtures mixtures = example.build(kernels);
    std::vector<float> values(Example::kFrames * mixtures.distributions());
    const Matrix<float> dense{values.data(), Example::kFrames, mixtures.distributions()};
    mixtures.log_likelihoods(example.frames(), dense);
    for (int64_t t = 0; t < dense.rows; ++t) {
      for (int32_t i = 0; i < dense.cols; ++i) CHECK_NEAR(dense[t][i], std::log(example.likelihood(t, i)), 2e-6);
    }
  }
}

void test_scorer(const simd::Kernels& kernels) {
  const Example example(21);
  const Mixtures mixtures = example.build(kernels);
  const int32_t count = mixtures.distributions();
  std::vector<float> values;
  for (int64_t t = 0; t < Example::kFrames; ++t) {
    for (int32_t i = 0; i < count; ++i) values.push_back(static_cast<float>(std::log(example.likelihood(t, i))));
  }
  const Matrix<const float> expected{values.data(), Example::kFrames, count};
  GaussianScorer lazy(mixtures);
  TableScorer ready(count);
  // Each utterance starts in the block where the last one ended, so a stale cache would show.
  for (int64_t first : {0, 5, 30}) {
    lazy.reset(example.frames().slice(first, Example::kFrames));
    ready.reset(expected.slice(first, Example::kFrames));
    for (int64_t t : {int64_t{0}, int64_t{1}, int64_t{15}, int64_t{16}, lazy.frames() - 1, int64_t{17}, int64_t{2}}) {
      lazy.seek(t);
      ready.seek(t);
      for (auto i = static_cast<int32_t>(t % 3); i < count; i += 1 + static_cast<int32_t>(t % 2)) {
        CHECK_NEAR(lazy.score(i), expected[first + t][i], 2e-6);
        CHECK(ready.score(i) == expected[first + t][i]);
      }
    }
  }
  CHECK_REFUSED(lazy.seek(lazy.frames()));
  CHECK_REFUSED(lazy.reset(expected));
  CHECK_REFUSED(ready.reset(example.frames()));
}

void test_accumulation(const simd::Kernels& kernels) {
  for (int64_t dim : {3, 21}) {
    const Example example(dim);
    const Mixtures mixtures = example.build(kernels);
    const std::vector<float> weights = uniform(900, 0, 1);
    std::vector<int32_t> frames, distributions;
    std::vector<double> counts(example.weights.size()), sums(example.means.size()), squares(sums);
    double log_likelihood = 0;
    for (float weight : weights) {
      const auto entry = static_cast<int32_t>(frames.size());
      const int32_t t = frames.emplace_back(entry % Example::kFrames);
      const int32_t i = distributions.emplace_back(entry % mixtures.distributions());
      const double total = example.likelihood(t, i);
      log_likelihood += weight * std::log(total);
      int64_t position = example.first_weights[i], cell = example.starts[example.codebooks[i]] * dim;
      for (double term : example.joint(t, i)) {
        const double gamma = weight * term / total;
        counts[position++] += gamma;
        for (float x : example.frames().slice(t, t + 1).flat()) {
          sums[cell] += gamma * x;
          squares[cell++] += gamma * x * x;
        }
      }
    }
    const MixtureStatistics actual = accumulate(mixtures, example.frames(), {frames, distributions, weights});
    CHECK_NEAR(actual.log_likelihood, log_likelihood, 1e-6);
    for (size_t i = 0; i < counts.size(); ++i) CHECK_NEAR(actual.counts[i], counts[i], 2e-5);
    for (size_t i = 0; i < sums.size(); ++i) {
      CHECK_NEAR(actual.sums[i], sums[i], 2e-5);
      CHECK_NEAR(actual.squares[i], squares[i], 2e-5);
    }
  }
}

// With nothing else to round, this holds the exponential and the logarithm to nearly the last digit.
void test_log_sum_exp(const simd::Kernels& kernels) {
  for (int count = 2; count < 200; ++count) {
    const std::vector<float> scores = uniform(int64_t{count} * simd::kBlock, count % 2 == 0 ? -2 : -120, 0);
    const std::vector<float> log_weights(count, 0);
    float totals[simd::kBlock];
    kernels.mix(scores.data(), log_weights.data(), count, simd::kBlock, totals);
    for (int lane = 0; lane < simd::kBlock; ++lane) {
      double sum = 0;
      for (int g = 0; g < count; ++g) sum += std::exp(double{scores[g * simd::kBlock + lane]});
      CHECK_NEAR(totals[lane], std::log(sum), 5e-7);
    }
  }
}

void test_multiply(const simd::Kernels& kernels) {
  constexpr int64_t kDepth = 7, kStep = 96;
  for (int64_t rows = 1; rows < 20; ++rows) {
    for (int64_t cols = simd::kBlock; cols < kStep; cols += simd::kBlock) {
      const std::vector<float> a = uniform(3 * rows + 2 * kDepth, -1, 1), b = uniform(kDepth * kStep, -1, 1);
      const std::vector<float> before = uniform(rows * kStep, -1, 1);
      for (bool add : {false, true}) {
        std::vector<float> c = before;
        kernels.multiply({{a.data(), 3, 2}, {b.data(), kStep}, {c.data(), kStep}, {rows, kDepth, cols}, add});
        for (int64_t i = 0; i < rows * kStep; ++i) {
          const int64_t row = i / kStep, col = i % kStep;
          double expected = add || col >= cols ? before[i] : 0;
          for (int64_t k = 0; k < kDepth && col < cols; ++k) expected += a[3 * row + 2 * k] * b[k * kStep + col];
          CHECK_NEAR(c[i], expected, 1e-6);
        }
      }
    }
  }
}

void test_outer_triangle(const simd::Kernels& kernels) {
  for (int64_t dim : {1, 16, 41}) {
    const std::vector<float> x = uniform(dim + simd::kBlock, -1, 1);
    std::vector<float> triangle(dim * (dim + 1) / 2 + simd::kBlock);
    kernels.outer_triangle(x.data(), dim, triangle.data());
    for (int64_t i = 0; i < dim; ++i) {
      for (int64_t j = 0; j <= i; ++j) CHECK_NEAR(triangle[i * (i + 1) / 2 + j], x[i] * x[j], 1e-7);
    }
  }
}

void test_double_products(const simd::Kernels& kernels) {
  constexpr int64_t kRows = 5, kCols = 48;
  const std::vector<float> values = uniform((kRows + 2) * kCols, -1, 1);
  const std::vector<double> before(values.begin(), values.end());
  const double* x = &before[kRows * kCols];
  const double* y = x + kCols;
  std::vector<double> matrix = before, product(kCols);
  kernels.combine_rows(x, matrix.data(), kRows, kCols, product.data());
  kernels.subtract_outer(x, y, kRows, kCols, matrix.data());
  for (int64_t j = 0; j < kCols; ++j) {
    double sum = 0;
    for (int64_t i = 0; i < kRows; ++i) {
      sum += x[i] * before[i * kCols + j];
      CHECK_NEAR(matrix[i * kCols + j], before[i * kCols + j] - x[i] * y[j], 1e-14);
    }
    CHECK_NEAR(product[j], sum, 1e-14);
  }
}

// Rows and weights that are alike, or all of one size and sign, make the largest sums.
void test_byte_products(const simd::ByteKernels& kernels) {
  constexpr int64_t kInputs = 192, kOutputs = 32;
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  for (const int64_t count : {0, 1, 7, 1500}) {
    std::vector<float> rows(count * kInputs), weights(kOutputs * kInputs), bias(kOutputs), out(count * kOutputs);
    for (std::vector<float>* values : {&rows, &weights, &bias}) {
      for (float& value : *values) value = normal(random);
    }
    for (int64_t i = 0; i < kInputs; ++i) {
      weights[i] = 3;
      weights[kInputs + i] = i % 4 < 2 ? -3.0F : 0.0F;
      if (count < 7) continue;
      rows[i] = 5;
      rows[kInputs + i] = weights[kInputs + i];
      rows[2 * kInputs + i] = weights[2 * kInputs + i];
      rows[3 * kInputs + i] = 0;
    }
    ByteLayer({weights.data(), kOutputs, kInputs}, bias, kernels)
        .apply({rows.data(), count, kInputs}, {out.data(), count, kOutputs});
    for (int64_t cell = 0; cell < count * kOutputs; ++cell) {
      const float *row = &rows[cell / kOutputs * kInputs], *own = &weights[cell % kOutputs * kInputs];
      const auto dot = [](const float* a, const float* b) { return std::inner_product(a, a + kInputs, b, 0.0); };
      const double exact = dot(row, own), usual = std::sqrt(dot(row, row) * dot(own, own) / kInputs);
      CHECK(std::abs(out[cell] - bias[cell % kOutputs] - exact) <= 0.1 * usual + 0.03 * std::abs(exact) + 1e-6);
    }
  }
}

}  // namespace
}  // namespace pyasr

int main() {
  using namespace pyasr;
  for (const simd::Kernels* path : simd::available_kernels()) {
    check::run(path->name, "likelihoods", [&] { test_likelihoods(*path); });
    check::run(path->name, "scorer", [&] { test_scorer(*path); });
    check::run(path->name, "accumulation", [&] { test_accumulation(*path); });
    check::run(path->name, "log-sum-exp", [&] { test_log_sum_exp(*path); });
    check::run(path->name, "multiply", [&] { test_multiply(*path); });
    check::run(path->name, "outer triangle", [&] { test_outer_triangle(*path); });
    check::run(path->name, "double products", [&] { test_double_products(*path); });
    if (const simd::ByteKernels* bytes = simd::byte_kernels(*path)) {
      check::run(path->name, "byte products", [&] { test_byte_products(*bytes); });
    }
  }
  return check::finish();
}
