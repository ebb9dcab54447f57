#include "pyasr/gmm/fmllr.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pyasr/simd/buffer.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {
namespace {

using Doubles = std::vector<double, simd::LineAllocator<double>>;

bool all_finite(Matrix<const double> values) {
  const Span<const double> flat = values.flat();
  return std::all_of(flat.begin(), flat.end(), [](double value) { return std::isfinite(value); });
}

// The inverse of the square that begins a matrix, by Gauss-Jordan elimination. Rows are padded with zeros.
class Inverse {
 public:
  // Elimination needs no row swaps here, and its pivots show whether the matrix is positive definite.
  static Inverse of_scatter(Matrix<const double> scatter) {
    // A pivot this small beside its diagonal element is rounding error.
    constexpr double kSmallestPivot = 1e-12;
    Inverse inverse(scatter);
    for (int64_t i = 0; i < scatter.rows; ++i) {
      require(inverse.row(i)[i] > kSmallestPivot * std::abs(scatter[i][i]),
              "a scatter matrix is not positive definite");
      inverse.eliminate(i);
    }
    return inverse;
  }

  static Inverse of_transform(Matrix<const double> transform) {
    const int64_t size = transform.rows;
    Inverse inverse(transform);
    std::vector<int64_t> swaps(size);
    for (int64_t i = 0; i < size; ++i) {
      int64_t best = i;
      for (int64_t j = i + 1; j < size; ++j) {
        if (std::abs(inverse.row(j)[i]) > std::abs(inverse.row(best)[i])) best = j;
      }
      swaps[i] = best;
      if (best != i) std::swap_ranges(inverse.row(i), inverse.row(i + 1), inverse.row(best));
      require(std::isfinite(1 / inverse.row(i)[i]), "the starting transform is singular");
      inverse.eliminate(i);
    }
    for (int64_t j = 0; j < size; ++j) {
      for (int64_t i = size - 1; i >= 0; --i) std::swap(inverse.row(j)[i], inverse.row(j)[swaps[i]]);
    }
    return inverse;
  }

  // x' times the inverse. Valid until the next call.
  double* left_product(const double* x) {
    kernels_->combine_rows(x, values_.data(), size_, step_, row_.data());
    return row_.data();
  }

  // For a transform, these are the cofactors of its row `index` divided by its determinant.
  void column(int64_t index, double* out) const {
    for (int64_t i = 0; i < size_; ++i) out[i] = values_[i * step_ + index];
  }

  // Follows a change to one row of the original, by the Sherman-Morrison formula.
  void replace_row(int64_t index, const double* values) {
    double* change = left_product(values);
    const double scale = 1 / change[index];
    change[index] -= 1;
    for (int64_t i = 0; i < size_; ++i) column_[i] = scale * row(i)[index];
    subtract_outer_product();
  }

 private:
  explicit Inverse(Matrix<const double> matrix)
      : size_(matrix.rows), step_(simd::padded(size_)), values_(size_ * step_, 0.0), row_(step_), column_(size_) {
    for (int64_t i = 0; i < size_; ++i) std::copy_n(matrix[i], size_, row(i));
  }

  double* row(int64_t index) { return values_.data() + index * step_; }
  void subtract_outer_product() { kernels_->subtract_outer(column_.data(), row_.data(), size_, step_, values_.data()); }

  // In place: the column that is cleared takes a column of the inverse.
  void eliminate(int64_t pivot) {
    const double scale = 1 / row(pivot)[pivot];
    for (int64_t j = 0; j < step_; ++j) row_[j] = scale * row(pivot)[j];
    row_[pivot] = scale;
    for (int64_t i = 0; i < size_; ++i) column_[i] = std::exchange(row(i)[pivot], 0);
    subtract_outer_product();
    std::copy(row_.begin(), row_.end(), row(pivot));
  }

  const simd::Kernels* kernels_ = &simd::kernels();
  int64_t size_, step_;
  Doubles values_, row_, column_;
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

  // The best row is base + alpha direction: `linear` and the row's cofactors, each times the inverse scatter.
  std::vector<Inverse> inverse_scatters;
  std::vector<double> bases(dim * cols), cofactors(cols);
  for (int64_t d = 0; d < dim; ++d) {
    inverse_scatters.push_back(Inverse::of_scatter(scatters.slice(d * cols, (d + 1) * cols)));
    std::copy_n(inverse_scatters[d].left_product(linear[d]), cols, &bases[d * cols]);
  }
  std::vector<double> transform(start.flat().begin(), start.flat().end());
  Inverse inverse = Inverse::of_transform(start);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (int64_t d = 0; d < dim; ++d) {
      inverse.column(d, cofactors.data());
      const double* base = &bases[d * cols];
      const double* direction = inverse_scatters[d].left_product(cofactors.data());
      const double a = std::inner_product(cofactors.begin(), cofactors.end(), direction, 0.0);
      const double b = std::inner_product(cofactors.begin(), cofactors.end(), base, 0.0);
      // a alpha² + b alpha = count. The root nearer zero scores higher; on a tie, the determinant keeps its sign.
      const double root = std::sqrt(b * b + 4 * a * count);
      const double alpha = 2 * count / (b < 0 ? b - root : b + root);
      double* row = &transform[d * cols];
      for (int64_t i = 0; i < cols; ++i) row[i] = base[i] + alpha * direction[i];
      inverse.replace_row(d, row);
    }
  }
  require(all_finite({transform.data(), dim, cols}), "a scatter matrix is too close to not being positive definite");
  return transform;
}

}  // namespace pyasr
