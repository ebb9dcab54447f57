#include "bindings.h"
#include "pyasr/features/activations.h"
#include "pyasr/features/byte_layer.h"
#include "pyasr/features/mapped_frames.h"
#include "pyasr/features/mfcc.h"
#include "pyasr/features/pitch.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr::python {
namespace {

Array<float> compute_mfcc(const Mfcc& mfcc, const Array<float>& samples) {
  const Span<const float> view = span(samples);
  return to_array(without_gil([&] { return mfcc.compute(view); }), {mfcc.frames(view.size), mfcc.dim()});
}

Array<float> pitch_of(const Array<float>& samples) {
  const Span<const float> view = span(samples);
  std::vector<float> values = without_gil([&] { return track_pitch(view); });
  const auto frames = static_cast<int64_t>(values.size()) / 2;
  return to_array(std::move(values), {frames, 2});
}

Array<float> map_frames(intptr_t file, int64_t rows, int64_t cols) {
#if defined(_WIN32)  // only Python's own runtime knows its descriptors
  file = py::module_::import("msvcrt").attr("get_osfhandle")(file).cast<intptr_t>();
#endif
  auto mapping = std::make_unique<MappedFrames>(file, rows, cols);
  const float* data = mapping->data();
  const py::capsule keeper(mapping.release(), [](void* held) { delete static_cast<MappedFrames*>(held); });
  Array<float> frames({rows, cols}, data, keeper);
  frames.attr("setflags")("write"_a = false);
  return frames;
}

Matrix<float> writable(Array<float>& array) { return {array.mutable_data(), matrix(array).rows, matrix(array).cols}; }

void activate(Array<float>& rows, const Array<float>& bias) {
  const Matrix<float> view = writable(rows);
  without_gil([&] { add_and_gelu(view, span(bias)); });
}

void soften(Array<float>& rows) {
  const Matrix<float> view = writable(rows);
  without_gil([&] { softmax_rows(view); });
}

Array<float> standardized(const Array<float>& rows) {
  Array<float> result({matrix(rows).rows, matrix(rows).cols});
  const Matrix<float> view = writable(result);
  without_gil([&] { standardize_rows(matrix(rows), view); });
  return result;
}

ByteLayer byte_layer(const Array<float>& weights, const Array<float>& bias) {
  const simd::ByteKernels* kernels = simd::byte_kernels(simd::kernels());
  require(kernels != nullptr, "this vector path has no products of bytes");
  return without_gil([&] { return ByteLayer(matrix(weights), span(bias), *kernels); });
}

Array<float> applied(const ByteLayer& layer, const Array<float>& rows) {
  Array<float> result({matrix(rows).rows, layer.outputs()});
  const Matrix<float> view = writable(result);
  without_gil([&] { layer.apply(matrix(rows), view); });
  return result;
}

}  // namespace

void bind_features(py::module_& module) {
  py::class_<MfccOptions>(module, "MfccOptions")
      .def(py::init<>())
      .def_readwrite("rate", &MfccOptions::rate)
      .def_readwrite("frame_length", &MfccOptions::frame_length)
      .def_readwrite("frame_shift", &MfccOptions::frame_shift)
      .def_readwrite("cepstra", &MfccOptions::cepstra)
      .def_readwrite("mel_bands", &MfccOptions::mel_bands)
      .def_readwrite("low_frequency", &MfccOptions::low_frequency)
      .def_readwrite("high_frequency", &MfccOptions::high_frequency)
      .def_readwrite("preemphasis", &MfccOptions::preemphasis)
      .def_readwrite("lifter", &MfccOptions::lifter)
      .def_readwrite("denoise", &MfccOptions::denoise)
      .def_readwrite("dereverberate", &MfccOptions::dereverberate)
      .def_readwrite("root", &MfccOptions::root)
      .def_readwrite("noise_floor", &MfccOptions::noise_floor);
  py::class_<Mfcc>(module, "Mfcc")
      .def(py::init<const MfccOptions&>(), "options"_a)
      .def_property_readonly("dim", &Mfcc::dim)
      .def("compute", &compute_mfcc, "samples"_a);
  py::class_<ByteLayer>(module, "ByteLayer")
      .def(py::init(&byte_layer), "weights"_a, "bias"_a)
      .def_static("is_available", [] { return simd::byte_kernels(simd::kernels()) != nullptr; })
      .def("apply", &applied, "rows"_a);
  module.attr("PITCH_RATE") = kPitchRate;
  module.def("track_pitch", &pitch_of, "samples"_a);
  module.def("add_and_gelu", &activate, "rows"_a.noconvert(), "bias"_a);
  module.def("softmax_rows", &soften, "rows"_a.noconvert());
  module.def("standardize_rows", &standardized, "rows"_a);
  module.def("map_frames", &map_frames, "descriptor"_a, "rows"_a, "cols"_a);
}

}  // namespace pyasr::python
