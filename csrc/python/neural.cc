#include "bindings.h"
#include "pyasr/neural/streams.h"
#include "pyasr/neural/tdnn.h"

namespace pyasr::python {
namespace {

// An utterance's arrays, held so that the views stay valid.
struct HeldStreams {
  double frame_shift;
  Array<Half> states;
  double state_shift;
  Array<float> pitch;

  Streams view() const { return {frame_shift, matrix(states), state_shift, matrix(pitch)}; }
};

HeldStreams streams_of(double frame_shift, const py::array& states, double state_shift, const Array<float>& pitch) {
  return {frame_shift, halves(states), state_shift, pitch};
}

void add_sums(const HeldStreams& streams, const Array<uint8_t>& loud, Array<double>& sums) {
  const Span<double> totals(sums.mutable_data(), span(sums).size);
  without_gil([&] { add_stream_sums(streams.view(), span(loud), totals); });
}

Array<float> inputs_of(const HeldStreams& streams, const Array<float>& features, const Array<double>& sums,
                       const Array<float>& centre, bool hears_pitch) {
  return to_array(without_gil(
      [&] { return network_inputs(streams.view(), matrix(features), span(sums), span(centre), hears_pitch); }));
}

Tdnn network_of(const py::tuple& weights, const Array<int32_t>& dilations) {
  std::vector<Array<float>> held;
  std::vector<Matrix<const float>> views;
  for (const py::handle layer : weights) views.push_back(matrix(held.emplace_back(layer.cast<Array<float>>())));
  return {views, {span(dilations).begin(), span(dilations).end()}};
}

Array<float> outputs_of(const Tdnn& network, const Array<float>& rows) {
  return to_array(without_gil([&] { return network.apply(matrix(rows)); }));
}

}  // namespace

void bind_neural(py::module_& module) {
  module.attr("STRIDE") = kStride;
  module.attr("MOST_DILATIONS") = kMostDilations;
  module.attr("CENTRE_FRAMES") = kCentreFrames;
  module.attr("STATE_COUNT") = int{kStateCount};
  module.attr("STATE_SUMS") = int{kStateSums};
  py::class_<HeldStreams>(module, "Streams")
      .def(py::init(&streams_of), "frame_shift"_a, "states"_a, "state_shift"_a, "pitch"_a)
      .def("add_sums", &add_sums, "loud"_a, "sums"_a.noconvert())
      .def("network_inputs", &inputs_of, "features"_a, "sums"_a, "centre"_a, "hears_pitch"_a);
  module.def(
      "mean_state",
      [](const Array<double>& sums, const Array<float>& centre) {
        return to_array(mean_state(span(sums), span(centre)));
      },
      "sums"_a, "centre"_a);
  py::class_<Tdnn>(module, "Tdnn")
      .def(py::init(&network_of), "weights"_a, "dilations"_a)
      .def_property_readonly("inputs", &Tdnn::inputs)
      .def("apply", &outputs_of, "rows"_a);
}

}  // namespace pyasr::python
