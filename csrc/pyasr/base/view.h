// Views of memory that the caller owns, and the check that every entry point applies to them.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace pyasr {

inline constexpr float kLogZero = -std::numeric_limits<float>::infinity();

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class T>
struct Span {
  T* data = nullptr;
  int64_t size = 0;

  Span() = default;
  Span(T* first, int64_t count) : data(first), size(count) {}
  Span(std::vector<std::remove_const_t<T>>& values) : Span(values.data(), static_cast<int64_t>(values.size())) {}
  Span(const std::vector<std::remove_const_t<T>>& values) : Span(values.data(), static_cast<int64_t>(values.size())) {}

  T& operator[](int64_t index) const { return data[index]; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
  Span slice(int64_t first, int64_t last) const { return {data + first, last - first}; }
};

// Row-major, with no gaps between rows.
template <class T>
struct Matrix {
  T* data = nullptr;
  int64_t rows = 0;
  int64_t cols = 0;

  T* operator[](int64_t row) const { return data + row * cols; }
  Matrix slice(int64_t first, int64_t last) const { return {data + first * cols, last - first, cols}; }
  Span<T> flat() const { return {data, rows * cols}; }
};

// True if `starts` cuts 0..total into consecutive ranges of at least `shortest` items.
template <class T>
bool is_partition(Span<const T> starts, int64_t total, int64_t shortest = 0) {
  if (starts.size == 0 || starts[0] != 0 || starts[starts.size - 1] != total) return false;
  for (int64_t i = 1; i < starts.size; ++i) {
    if (starts[i] < starts[i - 1] || starts[i] - starts[i - 1] < shortest) return false;
  }
  return true;
}

template <class T>
bool all_within(Span<const T> values, int64_t lowest, int64_t limit) {
  for (T value : values) {
    if (value < lowest || value >= limit) return false;
  }
  return true;
}

inline bool all_finite(Span<const float> values) {
  for (float value : values) {
    if (!std::isfinite(value)) return false;
  }
  return true;
}

}  // namespace pyasr
