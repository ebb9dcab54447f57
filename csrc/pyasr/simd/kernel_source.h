// The one source of the kernels that kernels.h describes. A file for each instruction set includes it, after defining
//   PYASR_VECTOR_BYTES  the size of a register,
//   PYASR_PANEL_ROWS    and PYASR_TILE_BLOCKS, the rows and blocks of a matrix product that fit in the registers.
// The rule of vector_math.h holds here too: internal linkage, and no calls into the standard library.
#pragma once

#include "pyasr/simd/activation_source.h"
#include "pyasr/simd/kernels.h"
#include "pyasr/simd/vector_math.h"

namespace pyasr::simd {
namespace {

constexpr int kPanelRows = PYASR_PANEL_ROWS;
constexpr int kTileBlocks = PYASR_TILE_BLOCKS;
constexpr int kBlockVectors = kBlock / kWidth;
static_assert(kTileBlocks * kBlock <= kMostLanes);
// A term this far below the largest, in nats, cannot change a float sum. Going no lower keeps denormals away.
constexpr float kNegligible = -30.0F;

template <int Value>
struct Constant {
  static constexpr int value = Value;
};

// Calls work(Constant<value>), for 1 <= value <= Most.
template <int Most, class Work>
PYASR_INLINE void with_constant(int64_t value, const Work& work) {
  if constexpr (Most > 1) {
    if (value < Most) return with_constant<Most - 1>(value, work);
  }
  work(Constant<Most>{});
}

// Calls work(Constant<vectors>), for the number of vectors that hold `lanes`.
template <class Work>
PYASR_INLINE void with_vectors(int lanes, const Work& work) {
  if (lanes == kBlock) return work(Constant<kBlockVectors>{});
  work(Constant<kTileBlocks * kBlockVectors>{});
}

// The last two panels are evened out, as a thin one would leave the multipliers idle.
int next_panel(int64_t left) {
  if (left <= kPanelRows) return static_cast<int>(left);
  return left >= 2 * kPanelRows ? kPanelRows : static_cast<int>(left + 1) / 2;
}

// Calls work(first) for vectors that cover 0..count, the last overlapping its neighbour. Needs count >= kWidth.
template <class Work>
PYASR_INLINE void cover(int64_t count, const Work& work) {
  for (int64_t first = 0; first < count; first += kWidth) work(first + kWidth <= count ? first : count - kWidth);
}

void make_tile(const float* const* rows, int lanes, const float* centre, int64_t dim, float* tile) {
  if (dim < kWidth) {
    for (int64_t d = 0; d < dim; ++d, tile += 2 * lanes) {
      for (int lane = 0; lane < lanes; ++lane) {
        tile[lane] = rows[lane][d] - centre[d];
        tile[lanes + lane] = tile[lane] * tile[lane];
      }
    }
    return;
  }
  for (int lane = 0; lane < lanes; lane += kWidth) {
    cover(dim, [&](int64_t d) {
      Floats square[kWidth];
      PYASR_UNROLL for (int i = 0; i < kWidth; ++i) square[i] = load(rows[lane + i] + d) - load(centre + d);
      transpose(square);
      float* out = tile + 2 * d * lanes + lane;
      PYASR_UNROLL for (int i = 0; i < kWidth; ++i, out += 2 * lanes) {
        store(out, square[i]);
        store(out + lanes, square[i] * square[i]);
      }
    });
  }
}

// The step of every matrix product: sums[row] += a[row * a_step] * b.
template <int Rows, int Vectors>
PYASR_INLINE void add_outer_product(const float* a, int64_t a_step, const float* b, Floats (&sums)[Rows][Vectors]) {
  Floats right[Vectors];
  PYASR_UNROLL for (int v = 0; v < Vectors; ++v) right[v] = load(b + v * kWidth);
  PYASR_UNROLL for (int row = 0; row < Rows; ++row) {
    const Floats left = broadcast(a[row * a_step]);
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) sums[row][v] += left * right[v];
  }
}

template <int Rows, int Vectors>
void score_panel(const float* panel, const float* tile, int64_t dim, float* scores) {
  constexpr int kLanes = Vectors * kWidth;
  // Few sums would each wait for the last addition, so the squares then get sums of their own.
  constexpr bool kSplit = Rows * Vectors <= (kBlockVectors == 1 ? 8 : 6);
  // The processor's own prefetcher starts too late for a mixture of a few hundred floats.
  constexpr int kAhead = 256;
  Floats sums[Rows][Vectors], more[Rows][Vectors];
  PYASR_UNROLL for (int row = 0; row < Rows; ++row) {
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) {
      sums[row][v] = broadcast(panel[row]);
      more[row][v] = Floats{};
    }
  }
  panel += Rows;
  for (const float* end = tile + 2 * dim * kLanes; tile != end; tile += 2 * kLanes, panel += 2 * Rows) {
    __builtin_prefetch(panel + kAhead);
    add_outer_product(panel, 1, tile, sums);
    add_outer_product(panel + Rows, 1, tile + kLanes, kSplit ? more : sums);
  }
  PYASR_UNROLL for (int row = 0; row < Rows; ++row) {
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) {
      store(scores + row * kLanes + v * kWidth, kSplit ? sums[row][v] + more[row][v] : sums[row][v]);
    }
  }
}

void score_gaussians(const float* panels, int64_t count, const float* tile, int64_t dim, int lanes, float* scores) {
  with_vectors(lanes, [&](auto vectors) {
    while (count > 0) {
      const int64_t size = next_panel(count);
      with_constant<kPanelRows>(size, [&](auto rows) {
        score_panel<decltype(rows)::value, decltype(vectors)::value>(panels, tile, dim, scores);
      });
      panels += size * (2 * dim + 1);
      scores += size * lanes;
      count -= size;
    }
  });
}

template <int Vectors>
PYASR_INLINE void find_peaks(const float* scores, const float* log_weights, int64_t count, Floats (&peaks)[Vectors]) {
  PYASR_UNROLL for (int v = 0; v < Vectors; ++v) peaks[v] = load(scores + v * kWidth) + log_weights[0];
  for (int64_t g = 1; g < count; ++g) {
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) {
      peaks[v] = larger(load(scores + (g * Vectors + v) * kWidth) + log_weights[g], peaks[v]);
    }
  }
}

template <int Vectors>
void mix_vectors(const float* scores, const float* log_weights, int64_t count, float* totals) {
  Floats peaks[Vectors], sums[Vectors] = {};
  find_peaks(scores, log_weights, count, peaks);
  if (count > 1) {
    for (int64_t g = 0; g < count; ++g) {
      PYASR_UNROLL for (int v = 0; v < Vectors; ++v) {
        const Floats below = load(scores + (g * Vectors + v) * kWidth) + log_weights[g] - peaks[v];
        sums[v] += exponential(larger(below, broadcast(kNegligible)));
      }
    }
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) peaks[v] += logarithm(sums[v]);
  }
  PYASR_UNROLL for (int v = 0; v < Vectors; ++v) store(totals + v * kWidth, peaks[v]);
}

void mix(const float* scores, const float* log_weights, int64_t count, int lanes, float* totals) {
  with_vectors(lanes, [&](auto vectors) { mix_vectors<decltype(vectors)::value>(scores, log_weights, count, totals); });
}

void posteriors(float* scores, const float* log_weights, int64_t count, const float* weights, float* totals) {
  Floats peaks[kBlockVectors], sums[kBlockVectors] = {};
  find_peaks(scores, log_weights, count, peaks);
  for (int64_t g = 0; g < count; ++g) {
    PYASR_UNROLL for (int v = 0; v < kBlockVectors; ++v) {
      float* score = scores + (g * kBlockVectors + v) * kWidth;
      const Floats below = load(score) + log_weights[g] - peaks[v];
      const Floats term = below > kNegligible ? exponential(larger(below, broadcast(kNegligible))) : Floats{};
      store(score, term);
      sums[v] += term;
    }
  }
  PYASR_UNROLL for (int v = 0; v < kBlockVectors; ++v) {
    store(totals + v * kWidth, peaks[v] + logarithm(sums[v]));
    const Floats scale = load(weights + v * kWidth) / sums[v];
    for (int64_t g = 0; g < count; ++g) {
      float* score = scores + (g * kBlockVectors + v) * kWidth;
      store(score, load(score) * scale);
    }
  }
}

void append_squares(const float* const* rows, int64_t count, int64_t dim, float* out, int64_t out_step) {
  for (int64_t i = 0; i < count; ++i, out += out_step) {
    const float* row = rows[i];
    if (dim < kWidth) {
      for (int64_t d = 0; d < dim; ++d) {
        out[d] = row[d];
        out[dim + d] = row[d] * row[d];
      }
    } else {
      cover(dim, [&](int64_t d) {
        const Floats values = load(row + d);
        store(out + d, values);
        store(out + dim + d, values * values);
      });
    }
  }
}

void outer_triangle(const float* x, int64_t dim, float* out) {
  for (int64_t i = 0; i < dim; out += ++i) {
    const Floats factor = broadcast(x[i]);
    for (int64_t j = 0; j <= i; j += kWidth) store(out + j, factor * load(x + j));
  }
}

template <int Rows, int Vectors>
void multiply_tile(const Product& product, int64_t first_row, int64_t first_col) {
  const float* a = product.a.data + first_row * product.a.row_step;
  const float* b = product.b.data + first_col;
  Floats sums[Rows][Vectors];
  PYASR_UNROLL for (int row = 0; row < Rows; ++row) {
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) sums[row][v] = Floats{};
  }
  for (int64_t k = product.shape.depth; k > 0; --k, a += product.a.col_step, b += product.b.row_step) {
    add_outer_product(a, product.a.row_step, b, sums);
  }
  const bool add = product.add;
  const int64_t c_step = product.c.row_step;
  float* c = product.c.data + first_row * c_step + first_col;
  PYASR_UNROLL for (int row = 0; row < Rows; ++row, c += c_step) {
    PYASR_UNROLL for (int v = 0; v < Vectors; ++v) {
      store(c + v * kWidth, add ? sums[row][v] + load(c + v * kWidth) : sums[row][v]);
    }
  }
}

void multiply(const Product& product) {
  for (int64_t col = 0; col < product.shape.cols; col += int64_t{kTileBlocks} * kBlock) {
    with_constant<kTileBlocks>((product.shape.cols - col) / kBlock, [&](auto blocks) {
      for (int64_t row = 0; row < product.shape.rows;) {
        const int size = next_panel(product.shape.rows - row);
        with_constant<kPanelRows>(size, [&](auto rows) {
          multiply_tile<decltype(rows)::value, decltype(blocks)::value * kBlockVectors>(product, row, col);
        });
        row += size;
      }
    });
  }
}

void add_to_doubles(const float* values, int64_t count, double* sums) {
  for (int64_t i = 0; i < count; ++i) sums[i] += values[i];
}

constexpr int kDoubleWidth = kWidth / 2;
constexpr int kDoubleVectors = kBlock / kDoubleWidth;

void combine_rows(const double* x, const double* matrix, int64_t rows, int64_t cols, double* out) {
  for (int64_t col = 0; col < cols; col += kBlock) {
    Doubles sums[kDoubleVectors] = {};
    for (int64_t i = 0; i < rows; ++i) {
      PYASR_UNROLL for (int v = 0; v < kDoubleVectors; ++v) sums[v] +=
          x[i] * load(matrix + i * cols + col + v * kDoubleWidth);
    }
    PYASR_UNROLL for (int v = 0; v < kDoubleVectors; ++v) store(out + col + v * kDoubleWidth, sums[v]);
  }
}

void subtract_outer(const double* x, const double* y, int64_t rows, int64_t cols, double* matrix) {
  for (int64_t col = 0; col < cols; col += kBlock) {
    Doubles right[kDoubleVectors];
    PYASR_UNROLL for (int v = 0; v < kDoubleVectors; ++v) right[v] = load(y + col + v * kDoubleWidth);
    for (int64_t i = 0; i < rows; ++i) {
      const double left = x[i];
      PYASR_UNROLL for (int v = 0; v < kDoubleVectors; ++v) {
        double* cell = matrix + i * cols + col + v * kDoubleWidth;
        store(cell, load(cell) - left * right[v]);
      }
    }
  }
}

constexpr Kernels kernel_table(const char* name) {
  return {name,           kTileBlocks * kBlock,
          make_tile,      score_gaussians,
          next_panel,     mix,
          posteriors,     append_squares,
          outer_triangle, multiply,
          add_to_doubles, combine_rows,
          subtract_outer, gelu,
          softmax,        standardize,
          gate,           convolve_channels};
}

}  // namespace
}  // namespace pyasr::simd
