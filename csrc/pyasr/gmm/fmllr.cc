#include "pyasr/gmm/fmllr.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

// All the heavy work takes this form, which compilers vectorize without reordering a sum.
void add_scaled(double factor, const double* __restrict from, int64_t count, double* __restrict to) {
  for (int64_t i = 0; i < count; ++i) to[i] += factor * from[i];
}

double dot(const double* a, const double* b, int64_t count) { return std::inner_product(a, a + count, b, 0.0); }

bool all_finite(Matrix<const double> values) {
  const Span<const double> flat = values.flat();
  return std::all_of(flat.begin(), flat.end(), [](double value) { return std::isfinite(value); });
}

// G = L L'. Both triangles are kept, so that each substitution runs along rows; the diagonal holds reciprocals.
class Cholesky {
 public:
  explicit Cholesky(Matrix<const double> g) : size_(g.rows), factor_(g.flat().begin(), g.flat().end()) {
    // A pivot this small beside its diagonal element is rounding error: the matrix is singular.
    constexpr double kSmallestPivot = 1e-12;
    const Matrix<double> f{factor_.data(), size_, size_};
    for (int64_t i = 0; i < size_; ++i) {
      require(f[i][i] > kSmallestPivot * std::abs(g[i][i]), "a scatter matrix is not positive definite");
      f[i][i] = 1 / std::sqrt(f[i][i]);
      for (int64_t j = i + 1; j < size_; ++j) f[j][i] = f[i][j] *= f[i][i];
      for (int64_t j = i + 1; j < size_; ++j) add_scaled(-f[i][j], f[i] + j, size_ - j, f[j] + j);
    }
  }

  // x becomes inverse(L) x.
  void forward(double* x) const {
    for (int64_t i = 0; i < size_; ++i) {
      const double* row = &factor_[i * size_];
      x[i] *= row[i];
      add_scaled(-x[i], row + i + 1, size_ - i - 1, x + i + 1);
    }
  }

  // x becomes inverse(L') x.
  void backward(double* x) const {
    for (int64_t i = size_ - 1; i >= 0; --i) {
      const double* row = &factor_[i * size_];
      x[i] *= row[i];
      add_scaled(-x[i], row, i, x);
    }
  }

 private:
  int64_t size_;
  std::vector<double> factor_;
};

// The inverse of the square part of a transform, kept up to date as its rows change.
class Inverse {
 public:
  // Gauss-Jordan elimination with partial pivoting.
  explicit Inverse(Matrix<const double> transform) : size_(transform.rows), values_(size_ * size_), change_(size_) {
    std::vector<double> both(2 * size_ * size_);
    const Matrix<double> m{both.data(), size_, 2 * size_};
    for (int64_t i = 0; i < size_; ++i) {
      std::copy_n(transform[i], size_, m[i]);
      m[i][size_ + i] = 1;
    }
    for (int64_t i = 0; i < size_; ++i) {
      int64_t best = i;
      for (int64_t j = i + 1; j < size_; ++j) best = std::abs(m[j][i]) > std::abs(m[best][i]) ? j : best;
      if (best != i) std::swap_ranges(m[i], m[i + 1], m[best]);
      const double scale = 1 / m[i][i];
      require(std::isfinite(scale), "the starting transform is singular");
      for (int64_t k = i; k < m.cols; ++k) m[i][k] *= scale;
      for (int64_t j = 0; j < size_; ++j) {
        if (j != i) add_scaled(-m[j][i], m[i] + i, m.cols - i, m[j] + i);
      }
    }
    for (int64_t i = 0; i < size_; ++i) std::copy_n(m[i] + size_, size_, &values_[i * size_]);
  }

  // The cofactors of a row of the transform, divided by its determinant.
  void cofactors(int64_t row, double* out) const {
    for (int64_t i = 0; i < size_; ++i) out[i] = values_[i * size_ + row];
  }

  // The Sherman-Morrison formula.
  void replace_row(int64_t row, const double* values) {
    std::fill(change_.begin(), change_.end(), 0.0);
    for (int64_t i = 0; i < size_; ++i) add_scaled(values[i], &values_[i * size_], size_, change_.data());
    const double scale = -1 / change_[row];
    change_[row] -= 1;
    for (int64_t i = 0; i < size_; ++i) {
      add_scaled(scale * values_[i * size_ + row], change_.data(), size_, &values_[i * size_]);
    }
  }

 private:
  int64_t size_;
  std::vector<double> values_, change_;
};

}  // namespace

std::vector<double> solve_fmllr(Matrix<const double> scatters, Matrix<const double> linear, double count,
                                Matrix<const double> start, int iterations) {
  const int64_t dim = start.rows;
  const int64_t cols = start.cols;
  require(cols == dim || cols == dim + 1, "the transform must be square, or have one more column for the offset");
  require(linear.rows == dim && linear.cols == cols, "the linear term and the transform differ in shape");
  require(scatters.rows == dim * cols && scatters.cols == cols, "there must be a square scatter for each row");
  require(count > 0 && std::isfinite(count), "the count must be positive and finite");
  require(iterations >= 0, "the number of iterations is negative");
  require(all_finite(linear) && all_finite(start), "the linear term and the starting transform must be finite");

  std::vector<Cholesky> factors;
  std::vector<double> whitened(linear.flat().begin(), linear.flat().end());
  for (int64_t d = 0; d < dim; ++d) {
    factors.emplace_back(scatters.slice(d * cols, (d + 1) * cols));
    factors[d].forward(&whitened[d * cols]);
  }
  std::vector<double> transform(start.flat().begin(), start.flat().end());
  Inverse inverse(start);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (int64_t d = 0; d < dim; ++d) {
      // The best row is inverse(G) (alpha cofactors + linear), where alpha² a + alpha b = count.
      double* row = &transform[d * cols];
      const double* pull = &whitened[d * cols];
      std::fill(row + dim, row + cols, 0.0);
      inverse.cofactors(d, row);
      factors[d].forward(row);
      const double a = dot(row, row, cols);
      const double b = dot(row, pull, cols);
      // The root nearer zero always scores higher; on a tie, the positive one keeps the determinant's sign.
      const double root = std::sqrt(b * b + 4 * a * count);
      const double alpha = 2 * count / (b < 0 ? b - root : b + root);
      for (int64_t i = 0; i < cols; ++i) row[i] = alpha * row[i] + pull[i];
      factors[d].backward(row);
      inverse.replace_row(d, row);
    }
  }
  return transform;
}

}  // namespace pyasr
