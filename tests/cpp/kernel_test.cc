// The kernels against plain loops, on every vector path that this processor has.
#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "check.h"
#include "pyasr/formats/half.h"
#include "pyasr/gmm/scorer.h"
#include "pyasr/gmm/statistics.h"
#include "pyasr/neural/attention.h"
#include "pyasr/neural/byte_layer.h"
#include "pyasr/neural/float_layer.h"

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

// Gaussians, classes and a table, with their columns side by side, and one sum within another.
void test_sum_of_scorers(const simd::Kernels& kernels) {
  constexpr int64_t kDim = 5, kClasses = 7;
  const Example example(kDim);
  const Mixtures mixtures = example.build(kernels);
  const int32_t count = mixtures.distributions();
  const int64_t columns = kClasses + kDim + count;
  std::vector<float> values = uniform(Example::kFrames * columns, -9, 0);
  for (int64_t t = 0; t < Example::kFrames; ++t)
    std::copy_n(example.frames()[t], kDim, &values[t * columns + kClasses]);
  const Matrix<const float> frames{values.data(), Example::kFrames, columns};
  std::vector<int32_t> classes(count);
  for (int32_t i = 0; i < count; ++i) classes[i] = 3 * i % kClasses;

  std::vector<SumScorer::Term> inner, outer;
  inner.push_back({0.5F, std::make_unique<GaussianScorer>(mixtures)});
  inner.push_back({-2, std::make_unique<TableScorer>(count)});
  outer.push_back({3, std::make_unique<ClassScorer>(classes, kClasses)});
  outer.push_back({0.25F, std::make_unique<SumScorer>(std::move(inner))});
  SumScorer sum(std::move(outer));
  for (int64_t first : {0, 5, 30}) {
    sum.reset(frames.slice(first, frames.rows));
    for (int64_t t : {int64_t{0}, int64_t{15}, int64_t{16}, sum.frames() - 1, int64_t{17}, int64_t{2}}) {
      sum.seek(t);
      const float* frame = frames[first + t];
      for (auto i = static_cast<int32_t>(t % 3); i < count; i += 1 + static_cast<int32_t>(t % 2)) {
        const double within = 0.5 * std::log(example.likelihood(first + t, i)) - 2.0 * frame[kClasses + kDim + i];
        CHECK_NEAR(sum.score(i), 3.0 * frame[classes[i]] + 0.25 * within, 5e-6);
      }
    }
  }
  CHECK_REFUSED(sum.reset(example.frames()));
  CHECK_REFUSED(ClassScorer(classes, kClasses - 1));
  std::vector<SumScorer::Term> unlike;
  unlike.push_back({1, std::make_unique<TableScorer>(2)});
  unlike.push_back({1, std::make_unique<TableScorer>(3)});
  CHECK_REFUSED(SumScorer{std::move(unlike)});
  CHECK_REFUSED(SumScorer{std::vector<SumScorer::Term>()});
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

// The rows overlap, as those of a convolution do.
void test_float_layer(const simd::Kernels& kernels) {
  constexpr int64_t kStep = 3;
  for (const auto& [count, inputs, outputs] :
       {std::array<int64_t, 3>{0, 4, 2}, {1, 1, 1}, {131, 7, 49}, {9, 401, 100}}) {
    const std::vector<float> rows = uniform(count * kStep + inputs, -1, 1), weights = uniform(outputs * inputs, -1, 1);
    const std::vector<float> bias = uniform(outputs, -1, 1);
    const Scratch out(count, outputs);
    FloatLayer({weights.data(), outputs, inputs}, bias, kernels).apply({rows.data(), count, inputs, kStep}, out);
    for (int64_t cell = 0; cell < count * outputs; ++cell) {
      const float *row = &rows[cell / outputs * kStep], *own = &weights[cell % outputs * inputs];
      CHECK_NEAR(out.data[cell], std::inner_product(row, row + inputs, own, double{bias[cell % outputs]}), 1e-5);
    }
  }
}

void test_attention(const simd::Kernels& kernels) {
  constexpr int64_t kHead = 16, kWidth = 2 * kHead, kQueries = 50;
  for (const int64_t count : {1, 16, 101}) {
    const std::vector<float> queries = uniform(kQueries * kWidth, -2, 2), both = uniform(count * 2 * kWidth, -1, 1);
    const StridedRows keys(both.data(), count, kWidth, 2 * kWidth), values(&both[kWidth], count, kWidth, 2 * kWidth);
    const Scratch out(kQueries, kWidth);
    attend({queries.data(), kQueries, kWidth, kWidth}, keys, values, kHead, out, kernels);
    for (int64_t cell = 0; cell < kQueries * kWidth; ++cell) {
      const int64_t col = cell % kWidth;
      const float* query = &queries[cell - cell % kHead];
      double sum = 0, total = 0;
      for (int64_t key = 0; key < count; ++key) {
        const double weight = std::exp(std::inner_product(query, query + kHead, keys[key] + col - col % kHead, 0.0));
        sum += weight * values[key][col];
        total += weight;
      }
      CHECK_NEAR(out.data[cell], sum / total, 5e-6);
    }
  }
}

void test_gelu(const simd::Kernels& kernels) {
  for (const float size : {0.1F, 3.0F, 200.0F}) {
    const std::vector<float> before = uniform(70, -size, size);
    std::vector<float> after = before;
    kernels.gelu(after.data(), 69);
    for (int i = 0; i < 69; ++i) CHECK_NEAR(after[i], before[i] * std::erfc(-before[i] / std::sqrt(2.0)) / 2, 1e-6);
    CHECK(after.back() == before.back());
  }
}

void test_gate(const simd::Kernels& kernels) {
  for (const float size : {0.1F, 3.0F, 200.0F}) {
    const std::vector<float> values = uniform(69, -1, 1), gates = uniform(69, -size, size);
    std::vector<float> out(70, 7);
    kernels.gate(values.data(), gates.data(), 69, out.data());
    for (int i = 0; i < 69; ++i) CHECK_NEAR(out[i], values[i] / (1 + std::exp(-double{gates[i]})), 1e-6);
    CHECK(out.back() == 7);
  }
}

void test_channel_convolution(const simd::Kernels& kernels) {
  constexpr int64_t kTaps = 5, kRows = 3, kCols = 128;
  const std::vector<float> rows = uniform((kRows + kTaps - 1) * kCols, -1, 1), weights = uniform(kTaps * kCols, -1, 1);
  std::vector<float> out(kRows * kCols);
  kernels.convolve_channels(rows.data(), weights.data(), kTaps, kRows, kCols, out.data());
  for (int64_t cell = 0; cell < kRows * kCols; ++cell) {
    double sum = 0;
    for (int64_t tap = 0; tap < kTaps; ++tap) sum += rows[cell + tap * kCols] * weights[tap * kCols + cell % kCols];
    CHECK_NEAR(out[cell], sum, 1e-5);
  }
}

// Each number comes back, and a midpoint goes to its even neighbour.
void test_half_precision() {
  for (Half half = 0; half < 0x7BFF; ++half) {
    const float value = to_float(half), middle = (value + to_float(half + 1)) / 2;
    CHECK(to_half(value) == half && to_half(-value) == (half | 0x8000) && to_half(middle) == half + half % 2);
    CHECK(to_half(std::nextafter(middle, 0.0F)) == half && to_half(std::nextafter(middle, 1e9F)) == half + 1);
  }
  CHECK(to_half(65519) == 0x7BFF && to_half(65520) == 0x7C00 && to_half(1e9F) == 0x7C00);
  CHECK(std::isnan(to_float(to_half(std::nanf("")))));
}

// Rows and weights that are alike, or all of one size and sign, make the largest sums.
// Every kernel must give just what `other` gives.
void test_byte_products(const simd::ByteKernels& kernels, const simd::ByteKernels& other) {
  constexpr int64_t kInputs = 192, kOutputs = 48;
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
    std::vector<float> again(out.size());
    const Matrix<const float> matrix{weights.data(), kOutputs, kInputs}, given{rows.data(), count, kInputs};
    ByteLayer(matrix, bias, kernels).apply(given, {out.data(), count, kOutputs});
    ByteLayer(matrix, bias, other).apply(given, {again.data(), count, kOutputs});
    CHECK(out == again);
    CHECK_REFUSED(ByteLayer({weights.data(), kOutputs, kInputs - 1}, bias, kernels));
    CHECK_REFUSED(ByteLayer(matrix, bias, kernels).apply(given, {out.data(), count, kOutputs - 1}));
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
    check::run(path->name, "sum of scorers", [&] { test_sum_of_scorers(*path); });
    check::run(path->name, "accumulation", [&] { test_accumulation(*path); });
    check::run(path->name, "log-sum-exp", [&] { test_log_sum_exp(*path); });
    check::run(path->name, "multiply", [&] { test_multiply(*path); });
    check::run(path->name, "outer triangle", [&] { test_outer_triangle(*path); });
    check::run(path->name, "double products", [&] { test_double_products(*path); });
    check::run(path->name, "float layer", [&] { test_float_layer(*path); });
    check::run(path->name, "attention", [&] { test_attention(*path); });
    check::run(path->name, "GELU", [&] { test_gelu(*path); });
    check::run(path->name, "gate", [&] { test_gate(*path); });
    check::run(path->name, "convolution of channels", [&] { test_channel_convolution(*path); });
    const std::vector<const simd::ByteKernels*> bytes = simd::byte_kernels(*path);
    if (!bytes.empty())
      check::run(bytes.front()->name, "byte products", [&] { test_byte_products(*bytes.front(), *bytes.back()); });
  }
  check::run("formats", "half precision", test_half_precision);
  return check::finish();
}
