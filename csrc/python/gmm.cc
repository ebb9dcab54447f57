#include "bindings.h"
#include "pyasr/gmm/fmllr.h"
#include "pyasr/gmm/fmllr_policy.h"
#include "pyasr/gmm/mixtures.h"
#include "pyasr/gmm/projection.h"
#include "pyasr/gmm/scatters.h"
#include "pyasr/gmm/statistics.h"

namespace pyasr::python {
namespace {

using Floats = Array<float>;
using Doubles = Array<double>;
using Ints = Array<int32_t>;

Matrix<float> writable(Floats& array) { return {array.mutable_data(), array.shape(0), array.shape(1)}; }

Posteriors posteriors(const Ints& frames, const Ints& distributions, const Floats& weights) {
  return {span(frames), span(distributions), span(weights)};
}

// Reading an array's shape and address calls nothing in Python, so the views below may be taken without the GIL.

std::unique_ptr<Mixtures> make_mixtures(const Floats& means, const Floats& variances, const Ints& codebook_starts,
                                        const Ints& codebooks, const Floats& weights) {
  return without_gil([&] {
    return std::make_unique<Mixtures>(matrix(means), matrix(variances), span(codebook_starts), span(codebooks),
                                      span(weights));
  });
}

Floats log_likelihoods(const Mixtures& mixtures, const Floats& features) {
  Floats out({matrix(features).rows, int64_t{mixtures.distributions()}});
  without_gil([&] { mixtures.log_likelihoods(matrix(features), writable(out)); });
  return out;
}

py::tuple accumulate_arrays(const Mixtures& mixtures, const Floats& features, const Ints& frames,
                            const Ints& distributions, const Floats& weights) {
  MixtureStatistics result =
      without_gil([&] { return accumulate(mixtures, matrix(features), posteriors(frames, distributions, weights)); });
  const std::vector<py::ssize_t> shape{mixtures.gaussians(), mixtures.dim()};
  return py::make_tuple(to_array(std::move(result.counts)), to_array(std::move(result.sums), shape),
                        to_array(std::move(result.squares), shape), result.log_likelihood);
}

Floats component_posteriors_array(const Mixtures& mixtures, const Floats& features, const Ints& frames,
                                  const Ints& distributions, const Floats& weights, const Ints& rows,
                                  int64_t row_count) {
  std::vector<float> result = without_gil([&] {
    return component_posteriors(mixtures, matrix(features), posteriors(frames, distributions, weights), span(rows),
                                row_count);
  });
  return to_array(std::move(result), {row_count, mixtures.largest_codebook()});
}

py::tuple frame_precisions_arrays(const Mixtures& mixtures, const Floats& features, const Ints& frames,
                                  const Ints& distributions, const Floats& weights) {
  const Matrix<const float> rows = matrix(features);
  Floats precisions({rows.rows, rows.cols}), scaled_means({rows.rows, rows.cols});
  without_gil([&] {
    frame_precisions(mixtures, rows, posteriors(frames, distributions, weights), writable(precisions),
                     writable(scaled_means));
  });
  return py::make_tuple(precisions, scaled_means);
}

Floats class_moments_array(const Floats& features, const Ints& frames, const Ints& classes, const Floats& weights,
                           int32_t class_count) {
  std::vector<float> result =
      without_gil([&] { return class_moments(matrix(features), posteriors(frames, classes, weights), class_count); });
  return to_array(std::move(result), {class_count, 1 + 2 * features.shape(1)});
}

Doubles weighted_scatters_array(const Floats& x, const Floats& w) {
  std::vector<double> result = without_gil([&] { return weighted_scatters(matrix(x), matrix(w)); });
  return to_array(std::move(result), {w.shape(1), x.shape(1), x.shape(1)});
}

Floats project_array(const Floats& features, const Array<int64_t>& starts, int64_t context, const Floats& transforms,
                     const Ints& choices) {
  require(transforms.ndim() == 3, "expected transforms of three dimensions");
  std::vector<Matrix<const float>> views;
  views.reserve(transforms.shape(0));
  const int64_t rows = transforms.shape(1), cols = transforms.shape(2);
  for (int64_t i = 0; i < transforms.shape(0); ++i) views.push_back({transforms.data() + i * rows * cols, rows, cols});
  Floats out({matrix(features).rows, rows});
  without_gil([&] { project(matrix(features), span(starts), context, views, span(choices), writable(out)); });
  return out;
}

Matrix<const double> stacked(const Doubles& scatters) {
  require(scatters.ndim() == 3 && scatters.shape(1) == scatters.shape(2), "expected a stack of square scatters");
  return {scatters.data(), scatters.shape(0) * scatters.shape(1), scatters.shape(2)};
}

Doubles solve_fmllr_array(const Doubles& scatters, const Doubles& linear, double count, const Doubles& start,
                          int iterations) {
  std::vector<double> result =
      without_gil([&] { return solve_fmllr(stacked(scatters), matrix(linear), count, matrix(start), iterations); });
  return to_array(std::move(result), {start.shape(0), start.shape(1)});
}

using FmllrSums = std::tuple<double, Doubles, Doubles>;

fmllr::Sums view(const FmllrSums& sums) {
  const auto& [count, linear, scatters] = sums;
  return {count, matrix(linear), stacked(scatters)};
}

Floats full_transform_array(const FmllrSums& sums) {
  const fmllr::Sums own = view(sums);
  return to_array(without_gil([&] { return fmllr::full_transform(own); }), {own.linear.rows, own.linear.cols});
}

py::object speaker_transform_array(const FmllrSums& sums, const FmllrSums& prior) {
  const fmllr::Sums own = view(sums);
  std::vector<float> result = without_gil([&] { return fmllr::speaker_transform(own, view(prior)); });
  if (result.empty()) return py::none();
  return to_array(std::move(result), {own.linear.rows, own.linear.cols});
}

py::list vector_paths() {
  py::list names;
  for (const simd::Kernels* path : simd::available_kernels()) names.append(path->name);
  return names;
}

}  // namespace

void bind_gmm(py::module_& module) {
  module.def("vector_path", [] { return simd::kernels().name; });
  module.def("vector_paths", vector_paths);
  py::class_<Mixtures>(module, "Mixtures")
      .def(py::init(&make_mixtures), "means"_a, "variances"_a, "codebook_starts"_a, "codebooks"_a, "weights"_a)
      .def_property_readonly("dim", &Mixtures::dim)
      .def_property_readonly("distributions", &Mixtures::distributions)
      .def("log_likelihoods", log_likelihoods, "features"_a)
      .def("accumulate", accumulate_arrays, "features"_a, "frames"_a, "distributions"_a, "weights"_a)
      .def("component_posteriors", component_posteriors_array, "features"_a, "frames"_a, "distributions"_a, "weights"_a,
           "rows"_a, "row_count"_a)
      .def("frame_precisions", frame_precisions_arrays, "features"_a, "frames"_a, "distributions"_a, "weights"_a);
  module.def("class_moments", class_moments_array, "features"_a, "frames"_a, "classes"_a, "weights"_a, "class_count"_a);
  module.def("weighted_scatters", weighted_scatters_array, "x"_a, "w"_a);
  module.def("project", project_array, "features"_a, "starts"_a, "context"_a, "transforms"_a, "choices"_a);
  module.def("solve_fmllr", solve_fmllr_array, "scatters"_a, "linear"_a, "count"_a, "start"_a, "iterations"_a);
  module.def("full_transform", full_transform_array, "sums"_a);
  module.def("speaker_transform", speaker_transform_array, "sums"_a, "prior"_a);
  module.attr("FMLLR_PRIOR_FRAMES") = fmllr::kPriorFrames;
  module.attr("FMLLR_PAUSE_WEIGHT") = fmllr::kPauseWeight;
}

}  // namespace pyasr::python
