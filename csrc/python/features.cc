#include "bindings.h"
#include "pyasr/features/loud_frames.h"
#include "pyasr/features/mapped_frames.h"
#include "pyasr/features/mfcc.h"
#include "pyasr/features/pitch.h"
#include "pyasr/features/pitch_features.h"
#include "pyasr/neural/activations.h"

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

Array<float> features_of_pitch(const Array<float>& track, double mean_log_pitch) {
  return to_array(without_gil([&] { return pitch_features(matrix(track), mean_log_pitch); }));
}

Array<uint8_t> loud(const Array<float>& frames, const Array<int64_t>& starts, int64_t energy_column) {
  return to_array(without_gil([&] { return loud_frames(matrix(frames), span(starts), energy_column); }));
}

Array<double> summed(const Array<float>& frames, const Array<uint8_t>& chosen) {
  return to_array(without_gil([&] { return sum_of_frames(matrix(frames), span(chosen)); }));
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
  module.attr("PITCH_RATE") = kPitchRate;
  module.attr("PITCH_FEATURES") = kPitchFeatures;
  module.def("track_pitch", &pitch_of, "samples"_a);
  module.def("pitch_features", &features_of_pitch, "track"_a, "mean_log_pitch"_a);
  module.def("loud_frames", &loud, "frames"_a, "starts"_a, "energy_column"_a);
  module.def("sum_of_frames", &summed, "frames"_a, "chosen"_a);
  module.def("softmax_rows", &soften, "rows"_a.noconvert());
  module.def("standardize_rows", &standardized, "rows"_a);
  module.def("map_frames", &map_frames, "descriptor"_a, "rows"_a, "cols"_a);
}

}  // namespace pyasr::python
