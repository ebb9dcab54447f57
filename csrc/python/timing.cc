#include "bindings.h"
#include "pyasr/timing/edges.h"
#include "pyasr/timing/settings.h"
#include "pyasr/timing/spectral_change.h"

namespace pyasr::python {
namespace {

using Doubles = Array<double>;
using Ints = Array<int32_t>;

Doubles mean_edges(const Ints& stays, const Ints& distributions, const Ints& frames, const Ints& classes,
                   const Array<float>& weights, double frame_shift, double duration) {
  return to_array(without_gil([&] {
    return timing::mean_edges(span(stays), span(distributions), {span(frames), span(classes), span(weights)},
                              frame_shift, duration);
  }));
}

Doubles spectral_change(const Array<float>& samples) {
  return to_array(without_gil([&] { return timing::spectral_change(span(samples)); }));
}

Doubles refined_edges(const Doubles& edges, const py::list& units, const Doubles& change) {
  std::vector<std::string> names;
  for (const py::handle unit : units) names.push_back(unit.cast<std::string>());
  return to_array(without_gil([&] { return timing::refined_edges(span(edges), names, span(change)); }));
}

Doubles spaced_edges(const Doubles& edges) {
  return to_array(without_gil([&] { return timing::spaced_edges(span(edges)); }));
}

}  // namespace

void bind_timing(py::module_& module) {
  module.attr("BEAM") = timing::kBeam;
  module.attr("GRAPH_WEIGHT") = timing::kGraphWeight;
  module.attr("SILENCE_BONUS") = timing::kSilenceBonus;
  module.attr("POSTERIOR_SCALE") = timing::kPosteriorScale;
  module.attr("ADAPTATIONS") = timing::kAdaptations;
  module.attr("LONGEST_VISIT") = timing::kLongestVisit;
  module.attr("TRAINED_FRAMES") = timing::kTrainedFrames;
  module.attr("LEAST_COVERAGE") = timing::kLeastCoverage;
  module.attr("RATE") = timing::kRate;
  module.def("mean_edges", mean_edges, "stays"_a, "distributions"_a, "frames"_a, "classes"_a, "weights"_a,
             "frame_shift"_a, "duration"_a);
  module.def("spectral_change", spectral_change, "samples"_a);
  module.def("refined_edges", refined_edges, "edges"_a, "units"_a, "change"_a);
  module.def("spaced_edges", spaced_edges, "edges"_a);
}

}  // namespace pyasr::python
