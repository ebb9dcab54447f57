// What the binding files share: NumPy arrays as views, and vectors as NumPy arrays, neither copied.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <memory>
#include <utility>

#include "pyasr/base/frames.h"
#include "pyasr/formats/half.h"

namespace pyasr::python {

namespace py = pybind11;
using namespace py::literals;

// A C-contiguous array of type T is used in place; NumPy converts another only where no value can change.
template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class T>
Span<const T> span(const Array<T>& array) {
  require(array.ndim() == 1, "expected an array of one dimension");
  return {array.data(), array.shape(0)};
}

template <class T>
Matrix<const T> matrix(const Array<T>& array) {
  require(array.ndim() == 2, "expected an array of two dimensions");
  return {array.data(), array.shape(0), array.shape(1)};
}

inline Matrix<float> writable(Array<float>& array) {
  return {array.mutable_data(), matrix(array).rows, matrix(array).cols};
}

// An array in half precision, for which pybind11 has no type.
inline Array<Half> halves(const py::array& array) {
  return py::module_::import("numpy")
      .attr("ascontiguousarray")(array, "float16")
      .attr("view")("uint16")
      .cast<Array<Half>>();
}

// With no shape, the array has one dimension.
template <class T>
Array<T> to_array(std::vector<T>&& values, std::vector<py::ssize_t> shape = {}) {
  if (shape.empty()) shape = {static_cast<py::ssize_t>(values.size())};
  auto owner = std::make_unique<std::vector<T>>(std::move(values));
  const T* data = owner->data();
  const py::capsule keeper(owner.release(), [](void* held) { delete static_cast<std::vector<T>*>(held); });
  return Array<T>(shape, data, keeper);
}

inline Array<float> to_array(Frames&& frames) {
  return to_array(std::move(frames.values), {frames.rows, frames.columns});
}

// Records made of values of type T alone, as one row each.
template <class T, class Record>
Array<T> to_table(std::vector<Record>&& records) {
  static_assert(std::is_trivially_copyable_v<Record> && alignof(Record) == alignof(T));
  constexpr py::ssize_t kBytes = sizeof(Record);
  const std::vector<py::ssize_t> shape = {static_cast<py::ssize_t>(records.size()), kBytes / py::ssize_t{sizeof(T)}};
  auto owner = std::make_unique<std::vector<Record>>(std::move(records));
  const T* data = reinterpret_cast<const T*>(owner->data());
  const py::capsule keeper(owner.release(), [](void* held) { delete static_cast<std::vector<Record>*>(held); });
  return Array<T>(shape, data, keeper);
}

template <class Work>
auto without_gil(Work&& work) {
  const py::gil_scoped_release released;
  return work();
}

void bind_features(py::module_& module);
void bind_neural(py::module_& module);
void bind_encoders(py::module_& module);
void bind_gmm(py::module_& module);
void bind_tree(py::module_& module);
void bind_hmm(py::module_& module);
void bind_lm(py::module_& module);
void bind_decoder(py::module_& module);
void bind_lattice(py::module_& module);
void bind_timing(py::module_& module);
void bind_model(py::module_& module);

}  // namespace pyasr::python
