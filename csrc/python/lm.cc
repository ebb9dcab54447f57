#include "bindings.h"
#include "pyasr/lm/arpa.h"

namespace pyasr::python {
namespace {

void check_index(int32_t index, int32_t size) {
  if (index < 0 || index >= size) throw py::index_error("the n-gram has no such state or word");
}

// A read-only array that keeps `owner` alive.
template <class T>
Array<T> view(Span<const T> values, const py::object& owner) {
  Array<T> array(values.size, values.data, owner);
  array.attr("setflags")("write"_a = false);
  return array;
}

template <class T>
std::vector<T> to_vector(const py::object& object) {
  const auto array = object.cast<Array<T>>();
  const Span<const T> values = span(array);
  return {values.begin(), values.end()};
}

py::tuple pickle_ngram(const py::object& self) {
  const Ngram::Tables& t = self.cast<const Ngram&>().tables();
  return py::make_tuple(view<int32_t>(t.first_arc, self), view<float>(t.backoff_scores, self),
                        view<int32_t>(t.backoff_states, self), view<int32_t>(t.arc_words, self),
                        view<float>(t.arc_scores, self), view<int32_t>(t.arc_states, self), t.order, t.start,
                        t.end_word);
}

Ngram unpickle_ngram(const py::tuple& t) {
  return Ngram({to_vector<int32_t>(t[0]), to_vector<float>(t[1]), to_vector<int32_t>(t[2]), to_vector<int32_t>(t[3]),
                to_vector<float>(t[4]), to_vector<int32_t>(t[5]), t[6].cast<int32_t>(), t[7].cast<int32_t>(),
                t[8].cast<int32_t>()});
}

Array<float> sentence_scores(const Ngram& ngram, const Array<int32_t>& sentence) {
  const Span<const int32_t> words = span(sentence);
  return to_array(without_gil([&] { return ngram.scores(words); }));
}

void bind_ngram(py::module_& module) {
  py::class_<Ngram>(module, "Ngram")
      .def_static("uniform", &Ngram::uniform, "words"_a)
      .def_property_readonly("words", &Ngram::words)
      .def_property_readonly("states", &Ngram::states)
      .def_property_readonly("order", &Ngram::order)
      .def_property_readonly("start", &Ngram::start)
      .def(
          "step",
          [](const Ngram& ngram, int32_t state, int32_t word) {
            check_index(state, ngram.states());
            check_index(word, ngram.words());
            const Ngram::Step step = ngram.step(state, word);
            return std::pair(step.score, step.state);
          },
          "state"_a, "word"_a)
      .def(
          "finish",
          [](const Ngram& ngram, int32_t state) {
            check_index(state, ngram.states());
            return ngram.finish(state);
          },
          "state"_a)
      .def(
          "backoff",
          [](const Ngram& ngram, int32_t state) {
            check_index(state, ngram.states());
            const Ngram::Step step = ngram.backoff(state);
            return std::pair(step.score, step.state);
          },
          "state"_a)
      .def(
          "successors",
          [](const py::object& self, int32_t state) {
            const auto& ngram = self.cast<const Ngram&>();
            check_index(state, ngram.states());
            const Ngram::Successors next = ngram.successors(state);
            return py::make_tuple(view(next.words, self), view(next.scores, self));
          },
          "state"_a)
      .def("scores", &sentence_scores, "sentence"_a)
      .def("with_words", &Ngram::with_words, "count"_a, "score"_a, py::call_guard<py::gil_scoped_release>())
      .def(py::pickle(&pickle_ngram, &unpickle_ngram));
}

}  // namespace

void bind_lm(py::module_& module) {
  bind_ngram(module);
  py::register_exception<ArpaError>(module, "ArpaError", PyExc_ValueError);
  py::class_<ArpaParser>(module, "ArpaParser")
      .def(py::init<>())
      .def_property_readonly("line", &ArpaParser::line)
      .def("feed", &ArpaParser::feed, "text"_a, py::call_guard<py::gil_scoped_release>())
      .def("finish", [](ArpaParser& parser) {
        ArpaModel model = without_gil([&] { return parser.finish(); });
        py::list words;
        for (const std::string& word : model.words) words.append(word);
        return py::make_tuple(words, std::move(model.ngram));
      });
}

}  // namespace pyasr::python
