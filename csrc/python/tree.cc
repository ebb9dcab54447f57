#include "pyasr/tree/tree.h"

#include "bindings.h"
#include "pyasr/mllr.h"
#include "pyasr/tree/events.h"
#include "pyasr/tree/grower.h"

namespace pyasr::python {
namespace {

Span<const Event> event_span(const Array<int32_t>& array) {
  const Matrix<const int32_t> rows = matrix(array);
  require(rows.cols == kKeys, "events needs eight columns");
  return {reinterpret_cast<const Event*>(rows.data), rows.rows};
}

Array<int32_t> leaves(const Tree& tree, const Array<int32_t>& array) {
  const Span<const Event> events = event_span(array);
  return to_array(without_gil([&] {
    std::vector<int32_t> found;
    found.reserve(events.size);
    for (const Event& event : events) {
      require(event[kCentre] >= 0 && event[kCentre] < tree.phones() && event[kState] >= 0 && event[kState] < kStates,
              "an event's centre phone or state is out of range");
      found.push_back(tree.leaf(event));
    }
    return found;
  }));
}

Array<int32_t> events_of(const Array<int32_t>& phones, const Array<int32_t>& positions, const Array<int64_t>& starts,
                         const Array<int32_t>& languages, int context) {
  return to_table<int32_t>(
      without_gil([&] { return state_events(span(phones), span(positions), span(starts), span(languages), context); }));
}

py::tuple distinct(const Array<int32_t>& array) {
  const Span<const Event> events = event_span(array);
  EventIndex index;
  std::vector<int32_t> rows = without_gil([&] {
    std::vector<int32_t> found;
    found.reserve(events.size);
    for (const Event& event : events) found.push_back(index.insert(event));
    return found;
  });
  return py::make_tuple(to_table<int32_t>(std::vector<Event>(index.events())), to_array(std::move(rows)));
}

void add_to_rows(const Array<float>& values, const Array<int32_t>& rows, Array<float>& sums) {
  const Matrix<const float> shape = matrix(sums);
  const Matrix<float> target{sums.mutable_data(), shape.rows, shape.cols};
  without_gil([&] { add_rows(matrix(values), span(rows), target); });
}

py::tuple grow_splits(const Array<int32_t>& events, const Array<float>& stats, const Array<int32_t>& starts,
                      int32_t start_count, const Questions& questions, const Criterion& criterion, int64_t max_splits,
                      double min_count, double min_gain, int threads) {
  const std::vector<Split> splits = without_gil([&] {
    return grow(event_span(events), matrix(stats), span(starts), start_count, questions, criterion,
                {max_splits, min_count, min_gain, threads});
  });
  std::vector<std::array<int32_t, 2>> choices;
  std::vector<double> gains;
  for (const Split& split : splits) {
    choices.push_back({split.node, split.question});
    gains.push_back(split.gain);
  }
  return py::make_tuple(to_table<int32_t>(std::move(choices)), to_array(std::move(gains)));
}

// That of C++ programs, bound so that the tests can hold it against Python's.
Array<float> mllr_means(const Array<float>& mean_array, const Array<float>& variance_array, const Array<double>& counts,
                        const Array<double>& sums, double min_count, double prior_count) {
  const Matrix<const float> means = matrix(mean_array), variances = matrix(variance_array);
  require(means.rows == variances.rows, "each mean needs a variance");
  std::vector<Mixture> mixtures(means.rows);
  for (int64_t g = 0; g < means.rows; ++g)
    mixtures[g] = {{1, {means[g], means[g + 1]}, {variances[g], variances[g + 1]}}};
  const MllrStatistics statistics{{span(counts).begin(), span(counts).end()}, {sums.data(), sums.data() + sums.size()}};
  std::vector<float> moved;
  for (const Mixture& mixture : mllr_update(mixtures, statistics, {min_count, prior_count})) {
    moved.insert(moved.end(), mixture[0].mean.begin(), mixture[0].mean.end());
  }
  return to_array(std::move(moved), {means.rows, means.cols});
}

}  // namespace

void bind_tree(py::module_& module) {
  module.attr("ADDED_VARIANCE") = kAddedVariance;
  module.def("mllr_update", &mllr_means, "means"_a, "variances"_a, "counts"_a, "sums"_a, "min_count"_a,
             "prior_count"_a);
  py::class_<Questions>(module, "Questions")
      .def(py::init([](const Array<int32_t>& keys, const Array<uint8_t>& members) {
             return Questions(span(keys), matrix(members));
           }),
           "keys"_a, "members"_a);
  py::class_<Tree>(module, "Tree")
      .def(py::init([](const Array<int32_t>& roots, const Array<int32_t>& nodes, const Questions& questions) {
             return Tree(matrix(roots), matrix(nodes), questions);
           }),
           "roots"_a, "nodes"_a, "questions"_a)
      .def_property_readonly("context", &Tree::context)
      .def("leaves", &leaves, "events"_a);
  const py::class_<Criterion> criterion(module, "Criterion");
  py::class_<Likelihood, Criterion>(module, "Likelihood").def(py::init<double>(), "added_variance"_a);
  py::class_<Entropy, Criterion>(module, "Entropy").def(py::init<>());
  module.def("state_events", &events_of, "phones"_a, "positions"_a, "starts"_a, "languages"_a, "context"_a);
  module.def("distinct", &distinct, "events"_a);
  module.def("add_rows", &add_to_rows, "values"_a, "rows"_a, "sums"_a.noconvert());
  module.def("grow", &grow_splits, "events"_a, "stats"_a, "starts"_a, "start_count"_a, "questions"_a, "criterion"_a,
             "max_splits"_a, "min_count"_a, "min_gain"_a = 0.0, "threads"_a = 1);
}

}  // namespace pyasr::python
