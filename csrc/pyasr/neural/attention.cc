#include "pyasr/neural/attention.h"

#include <algorithm>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

constexpr int64_t kQueriesAtOnce = 48;
constexpr int64_t kKeysAtOnce = 96;  // whose values stay in the first cache
constexpr float kNoKey = -1e30F;

void copy_head(StridedRows rows, int64_t first_row, int64_t first_col, Matrix<float> out) {
  for (int64_t row = 0; row < out.rows; ++row) std::copy_n(rows[first_row + row] + first_col, out.cols, out[row]);
}

// `by_distance` has the query's product with each relative key.
void add_by_distance(const float* by_distance, const RelativeKeys& relative, int64_t query, Span<float> weights) {
  const int64_t start = query - relative.before, first = std::clamp<int64_t>(start, 0, weights.size),
                end = std::clamp<int64_t>(start + relative.distances, 0, weights.size);
  const float earliest = by_distance[0], latest = by_distance[relative.distances - 1];
  for (int64_t key = 0; key < first; ++key) weights[key] += earliest;
  for (int64_t key = first; key < end; ++key) weights[key] += by_distance[key - start];
  for (int64_t key = end; key < weights.size; ++key) weights[key] += latest;
}

}  // namespace

RelativeKeys::RelativeKeys(Matrix<const float> table, int64_t keys_before)
    : before(keys_before), distances(table.rows) {
  require(before >= 0 && before < distances, "the table of relative keys has none for the query's own place");
  Frames padded = copy_of(table);
  append_rows(view(zeros(simd::padded(distances) - distances, table.cols)), padded);
  columns = transposed(view(padded));
}

void attend(StridedRows queries, StridedRows keys, StridedRows values, int64_t head_size, Matrix<float> out,
            const simd::Kernels& kernels, const RelativeKeys* relative) {
  require(head_size > 0 && head_size % simd::kBlock == 0 && out.cols % head_size == 0, "the heads do not fit the rows");
  require(queries.cols == out.cols && keys.cols == out.cols && values.cols == out.cols && queries.rows == out.rows &&
              keys.rows == values.rows && keys.rows > 0,
          "the queries, keys and values differ in shape");
  require(relative == nullptr || relative->columns.rows == head_size, "the relative keys do not fit the heads");
  const simd::FlushDenormals flush;
  const int64_t count = keys.rows, padded = simd::padded(count), step = simd::odd_lines(count);
  const Scratch own_queries(kQueriesAtOnce, head_size), own_keys(head_size, step), own_values(count, head_size);
  const Scratch weights(kQueriesAtOnce, step), by_distance(kQueriesAtOnce, relative ? relative->columns.columns : 0);
  std::fill_n(own_keys.data, head_size * step, 0.0F);
  for (int64_t head = 0; head < out.cols; head += head_size) {
    for (int64_t key = 0; key < count; ++key) {
      for (int64_t d = 0; d < head_size; ++d) own_keys[d][key] = keys[key][head + d];
    }
    copy_head(values, 0, head, own_values);
    for (int64_t first = 0; first < out.rows; first += kQueriesAtOnce) {
      const int64_t rows = std::min(kQueriesAtOnce, out.rows - first);
      copy_head(queries, first, head, own_queries.slice(0, rows));
      kernels.multiply({{own_queries.data, head_size, 1},
                        {own_keys.data, step},
                        {weights.data, step},
                        {rows, head_size, padded},
                        false});
      if (relative != nullptr) {
        kernels.multiply({{own_queries.data, head_size, 1},
                          {relative->columns.values.data(), by_distance.cols},
                          {by_distance.data, by_distance.cols},
                          {rows, head_size, by_distance.cols},
                          false});
      }
      for (int64_t row = 0; row < rows; ++row) {
        if (relative != nullptr) add_by_distance(by_distance[row], *relative, first + row, {weights[row], count});
        std::fill(weights[row] + count, weights[row] + padded, kNoKey);
        kernels.softmax(weights[row], padded);
      }
      for (int64_t key = 0; key < count; key += kKeysAtOnce) {
        kernels.multiply({{weights.data + key, step, 1},
                          {own_values[key], head_size},
                          {out[first] + head, out.cols},
                          {rows, std::min(kKeysAtOnce, count - key), head_size},
                          key > 0});
      }
    }
  }
}

}  // namespace pyasr
