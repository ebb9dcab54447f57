// The library for C++ programs and its file formats, bound so that the tests can hold them against Python's.
#include "pyasr/model.h"

#include "bindings.h"
#include "pyasr/aligner.h"
#include "pyasr/features/resample.h"
#include "pyasr/formats/inflate.h"
#include "pyasr/formats/json.h"
#include "pyasr/formats/sha256.h"
#include "pyasr/model/word_keys.h"

namespace pyasr::python {
namespace {

py::object text_of(const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "surrogatepass"); }

template <class Item, class Convert>
py::list list_of(const std::vector<Item>& items, const Convert& convert) {
  py::list list;
  for (const Item& item : items) list.append(convert(item));
  return list;
}

py::object value_of(const Json& json) {
  if (json.kind() == Json::Kind::kNull) return py::none();
  if (json.kind() == Json::Kind::kBoolean) return py::bool_(json.boolean());
  if (json.kind() == Json::Kind::kNumber) return py::float_(json.number());
  if (json.kind() == Json::Kind::kString) return text_of(json.string());
  if (json.kind() == Json::Kind::kArray) return list_of(json.items(SIZE_MAX), value_of);
  py::object dict = py::dict();
  for (const auto& [key, value] : json.object().members) dict[text_of(key)] = value_of(value);
  return dict;
}

Audio audio_of(const Array<float>& samples, int rate) { return {{span(samples).begin(), span(samples).end()}, rate}; }

Array<float> score(const Model& model, const Array<float>& features) {
  return to_array(model.log_likelihoods(copy_of(matrix(features))));
}

py::tuple times_of(const Aligner& aligner, const Array<float>& samples, int rate, const std::string& text, bool adapt) {
  const Times times = aligner.align(audio_of(samples, rate), text, adapt);
  const auto row = [](const Interval& each) { return py::make_tuple(each.start, each.end, each.label); };
  return py::make_tuple(list_of(times.words, row), list_of(times.phones, row), list_of(times.missing_words, text_of));
}

py::tuple samples_of(const std::string& path) {
  Audio audio = read_wav(path);
  return py::make_tuple(to_array(std::move(audio.samples)), audio.rate);
}

}  // namespace

void bind_model(py::module_& module) {
  module.def("sha256", [](const std::string& content) { return py::bytes(sha256(content)); }, "content"_a);
  module.def(
      "inflate", [](const std::string& stream, size_t limit) { return py::bytes(inflate(stream, limit)); }, "stream"_a,
      "limit"_a);
  module.def("parse_json", [](const std::string& text) { return value_of(Json::parse(text)); }, "text"_a);
  module.def("word_key", [](const std::string& word) { return word_key(word); }, "word"_a);
  module.def("read_wav", &samples_of, "path"_a);
  module.def(
      "resample",
      [](const Array<float>& samples, int from, int to) { return to_array(resample(span(samples), from, to)); },
      "samples"_a, "from_rate"_a, "to_rate"_a);
  // Local, or a user's own module could not bind these classes.
  py::class_<Model>(module, "Model", py::module_local())
      .def(py::init(&Model::load_with_weights), "path"_a, "weights"_a = "")
      .def(
          "features",
          [](const Model& model, const Array<float>& samples, int rate) {
            return to_array(model.features(audio_of(samples, rate)));
          },
          "samples"_a, "rate"_a)
      .def("log_likelihoods", &score, "features"_a);
  py::class_<Aligner>(module, "Aligner", py::module_local())
      .def(py::init<const Model&, const std::string&>(), "model"_a, "language"_a = "")
      .def("add_word", &Aligner::add_word, "word"_a, "phones"_a)
      .def("map_phone", &Aligner::map_phone, "phone"_a, "stand_in"_a)
      .def("align", &times_of, "samples"_a, "rate"_a, "transcript"_a, "adapt"_a = true);
}

}  // namespace pyasr::python
