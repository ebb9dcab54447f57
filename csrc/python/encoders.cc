#include "bindings.h"
#include "pyasr/encoders/differences.h"
#include "pyasr/encoders/reduction.h"
#include "pyasr/encoders/w2v_bert.h"
#include "pyasr/encoders/whisper.h"
#include "pyasr/encoders/windows.h"

namespace pyasr::python {
namespace {

py::list windows_of(int64_t frames) {
  py::list all;
  for (Window& window : windows(frames)) {
    all.append(
        py::make_tuple(window.first, window.end, to_array(std::move(window.fade), {window.end - window.first, 1})));
  }
  return all;
}

Array<float> with_steps(const Array<float>& tensor, const Array<int8_t>& steps, const Array<float>& scales) {
  std::vector<float> values(tensor.data(), tensor.data() + tensor.size());
  add_steps({steps.data(), steps.size()}, span(scales), values);
  return to_array(std::move(values), {tensor.shape(), tensor.shape() + tensor.ndim()});
}

Array<float> spectrogram(const Array<float>& samples, int64_t bands, const Array<double>& hertz) {
  return to_array(without_gil([&] { return whisper::log_mel(span(samples), bands, span(hertz)); }));
}

struct HeldTensors {
  explicit HeldTensors(const py::dict& tensors) {
    for (const auto& [name, given] : tensors) {
      const Array<float>& array = arrays.emplace_back(given.cast<Array<float>>());
      require(array.size() > 0, "a tensor is empty");
      const int64_t rows = array.ndim() > 1 ? array.shape(0) : 1;
      views[name.cast<std::string>()] = {array.data(), rows, array.size() / rows};
    }
  }
  std::vector<Array<float>> arrays;
  TensorViews views;
};

std::unique_ptr<whisper::Encoder> encoder_of(const py::dict& tensors, int64_t blocks, const std::string& size) {
  const HeldTensors held(tensors);
  return without_gil(
      [&] { return std::make_unique<whisper::Encoder>(held.views, blocks, whisper::usual_precision(size)); });
}

void add_block(w2v_bert::Encoder& encoder, const py::dict& tensors, float share, bool exact) {
  const HeldTensors held(tensors);
  const py::gil_scoped_release released;
  encoder.add_block(held.views, share, exact ? Precision::kFloats : Precision::kBytesIfFaster);
}

py::list states_by_block(const w2v_bert::Encoder& encoder, const Array<float>& spectra) {
  py::list all;
  for (Frames& own : without_gil([&] { return encoder.states(matrix(spectra)); })) all.append(to_array(std::move(own)));
  return all;
}

Array<float> encoded(const Encoder& encoder, const Array<float>& samples, const py::function& check) {
  const auto with_gil = [&] {
    const py::gil_scoped_acquire held;
    check();
  };
  return to_array(without_gil([&] { return encoder.compute(span(samples), with_gil); }));
}

Array<float> states_of(const whisper::Encoder& encoder, const Array<float>& log_mel) {
  return to_array(without_gil([&] { return encoder.states(matrix(log_mel), 0); }));
}

Array<float> reduced(const Reduction& reduction, const Array<float>& cepstra, const py::array& states) {
  const Array<Half> bits = halves(states);
  return to_array(without_gil([&] { return reduction.frames(matrix(cepstra), matrix(bits)); }));
}

}  // namespace

void bind_encoders(py::module_& module) {
  module.def("windows", &windows_of, "frames"_a);
  module.def("with_steps", &with_steps, "tensor"_a, "steps"_a, "scales"_a);
  module.def("log_mel", &spectrogram, "samples"_a, "bands"_a, "hertz"_a);
  py::class_<Encoder> any(module, "Encoder");
  any.def("compute", &encoded, "samples"_a, "check"_a);
  any.attr("RATE") = Encoder::kRate;
  any.attr("STEP") = Encoder::kStep;
  any.attr("HEAD_SIZE") = whisper::kHeadSize;
  py::class_<w2v_bert::Encoder, Encoder>(module, "W2vBert")
      .def(py::init([](const py::dict& tensors) { return w2v_bert::Encoder(HeldTensors(tensors).views); }),
           "projection"_a)
      .def("add_block", &add_block, "tensors"_a, "share"_a, "exact"_a = false)
      .def("states", &states_by_block, "spectra"_a)
      .def_static(
          "heard",
          [](const Array<float>& samples, int64_t first, int64_t end) {
            return to_array(w2v_bert::heard(span(samples), first, end));
          },
          "samples"_a, "first"_a, "end"_a);
  py::class_<whisper::Encoder, Encoder> encoder(module, "Whisper");
  encoder.def(py::init(&encoder_of), "tensors"_a, "blocks"_a, "size"_a)
      .def("states", &states_of, "log_mel"_a)
      .def_static(
          "heard",
          [](const Array<float>& samples, int64_t first, int64_t end) {
            return to_array(whisper::heard(span(samples), first, end));
          },
          "samples"_a, "first"_a, "end"_a);
  encoder.attr("BINS") = whisper::kBins;
  encoder.attr("SILENT_FRAMES") = whisper::kSilentFrames;
  py::class_<Reduction> reduction(module, "Reduction");
  reduction
      .def(py::init([](const Array<float>& weights, double step) { return Reduction(matrix(weights), step); }),
           "matrix"_a, "step"_a)
      .def("frames", &reduced, "cepstra"_a, "states"_a);
  reduction.attr("SCORE_SCALE") = kReducedScoreScale;
}

}  // namespace pyasr::python
