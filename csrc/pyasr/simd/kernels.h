// The inner loops, as a table of functions for each instruction set.
//
// Files compiled with wide instructions include this header, so it must define no function: the linker could keep
// their copy of it for the whole program.
#pragma once

#include <cstdint>

namespace pyasr::simd {

// Frames lie in the vector lanes. A block of them is a whole number of vectors on every path.
inline constexpr int kBlock = 16;
inline constexpr int kMostLanes = 3 * kBlock;

// c = a b, or c += a b. The steps are in floats; rows of `a` may overlap.
struct Product {
  struct {
    const float* data;
    int64_t row_step, col_step;
  } a;
  struct {
    const float* data;
    int64_t row_step;
  } b;
  struct {
    float* data;
    int64_t row_step;
  } c;
  struct {
    int64_t rows, depth, cols;  // `cols` is a multiple of kBlock
  } shape;
  bool add;
};

// `lanes` is the number of frames side by side: kBlock or `wide_lanes`.
struct Kernels {
  const char* name;
  int wide_lanes;  // the most frames that the registers hold at once; a multiple of kBlock

  // tile[2d][lane] = rows[lane][d] - centre[d], and tile[2d + 1][lane] is its square.
  void (*make_tile)(const float* const* rows, int lanes, const float* centre, int64_t dim, float* tile);
  // scores[gaussian][lane], for `count` Gaussians cut into panels by next_panel(). A panel holds a row of
  // constants, then a row of factors for each row of the tile, with one column a Gaussian.
  void (*score_gaussians)(const float* panels, int64_t count, const float* tile, int64_t dim, int lanes, float* scores);
  // The number of Gaussians in the next panel when `left` remain.
  int (*next_panel)(int64_t left);
  // totals[lane] = log of the sum of exp(scores[gaussian][lane] + log_weights[gaussian]).
  void (*mix)(const float* scores, const float* log_weights, int64_t count, int lanes, float* totals);
  // As mix() for one block, and turns each score into its share of weights[lane].
  void (*posteriors)(float* scores, const float* log_weights, int64_t count, const float* weights, float* totals);
  // out[row] = rows[row], then its squares.
  void (*append_squares)(const float* const* rows, int64_t count, int64_t dim, float* out, int64_t out_step);
  // The lower triangle of x x', row by row. Reads and writes up to kBlock floats past the ends.
  void (*outer_triangle)(const float* x, int64_t dim, float* out);
  void (*multiply)(const Product& product);
  // sums += values
  void (*add_to_doubles)(const float* values, int64_t count, double* sums);
  // out = x' matrix, and matrix -= x y'. `cols` is a multiple of kBlock.
  void (*combine_rows)(const double* x, const double* matrix, int64_t rows, int64_t cols, double* out);
  void (*subtract_outer)(const double* x, const double* y, int64_t rows, int64_t cols, double* matrix);
  // For one row, as neural/activations.h describes them.
  void (*gelu)(float* values, int64_t count);
  void (*softmax)(float* values, int64_t count);
  void (*standardize)(const float* values, int64_t count, float* out);
  void (*gate)(const float* values, const float* gates, int64_t count, float* out);
  // out[t][col] = the sum of rows[t + tap][col] * weights[tap][col], for `count` rows of a multiple of 64 `cols`.
  void (*convolve_channels)(const float* rows, const float* weights, int64_t taps, int64_t count, int64_t cols,
                            float* out);
};

// Each is defined only on its own architecture, and usable only where dispatch.h offers it.
extern const Kernels kAvx512, kAvx2, kNeon, kPlain;

}  // namespace pyasr::simd
