#include "lattices.h"
#include "pyasr/lattice/open_words.h"
#include "pyasr/lattice/spotting.h"
#include "pyasr/text/unicode.h"

namespace pyasr::python {
namespace {

// The rows of a table, as records that are made of its values alone.
template <class Record, class T>
Span<const Record> records(const Array<T>& array) {
  const Matrix<const T> table = matrix(array);
  require(static_cast<size_t>(table.cols) * sizeof(T) == sizeof(Record), "a table has the wrong number of columns");
  return {reinterpret_cast<const Record*>(table.data), table.rows};
}

template <class T>
std::vector<T> copied(Span<const T> values) {
  return {values.begin(), values.end()};
}

py::tuple confusion_rows(const Array<int32_t>& frames, const Array<int32_t>& arcs, const Array<float>& costs,
                         const Array<int32_t>& starts, const Array<int32_t>& symbols, const Array<uint8_t>& begins_word,
                         float scale, int32_t rounds) {
  const Lattice lattice{copied(span(frames)), copied(records<Lattice::Arc>(arcs)), copied(span(costs))};
  const Spellings spellings{span(starts), span(symbols), span(begins_word)};
  ConfusionNetwork found = without_gil([&] { return confusion_network(lattice, spellings, scale, rounds); });
  return py::make_tuple(to_table<int32_t>(std::move(found.places)), to_table<float>(std::move(found.figures)));
}

py::list hits(const Array<uint8_t>& bin_table, const Array<uint16_t>& symbols, const Array<uint8_t>& chances,
              const Array<float>& levels, const Array<float>& matches, float slip, float starts_inside,
              float ends_inside, double least_chance, int64_t most, double sure_chance) {
  const Bins bins{records<Bins::Bin>(bin_table), span(symbols), span(chances), span(levels)};
  const Query query{matrix(matches), slip, starts_inside, ends_inside};
  py::list found;
  for (const Hit& hit : without_gil([&] { return spot(bins, query, {least_chance, most, sure_chance}); })) {
    found.append(py::make_tuple(hit.first, hit.end, hit.chance));
  }
  return found;
}

WordModel word_model(const py::object& counts) {
  WordModel::Counts listed;
  for (const auto& [word, count] : py::dict(counts))
    listed.emplace_back(word.cast<std::string>(), count.cast<int64_t>());
  return without_gil([&] { return WordModel(std::move(listed)); });
}

py::dict counts_of(const WordModel& model) {
  py::dict counts;
  for (const auto& [word, count] : model.counts()) counts[py::str(word)] = count;
  return counts;
}

std::vector<std::string> strings(const py::sequence& texts) {
  std::vector<std::string> all;
  for (const auto& text : texts) all.push_back(text.cast<std::string>());
  return all;
}

SpaceRow space_row(const Array<double>& weights) {
  require(span(weights).size == kSpaceFeatures, "the spaces need six weights");
  SpaceRow row;
  std::copy_n(weights.data(), row.size(), row.begin());
  return row;
}

py::tuple tuple_of(const SpaceRow& row) {
  return std::apply([](auto... each) { return py::make_tuple(each...); }, row);
}

Matrix<const float> edges_of(const py::object& word_edges, Array<float>& keeper) {
  return word_edges.is_none() ? Matrix<const float>() : matrix(keeper = word_edges.cast<Array<float>>());
}

Array<double> features_of(const WordModel& words, const py::sequence& pieces, const Array<double>& heard,
                          const py::object& word_edges) {
  Array<float> edges;
  return to_table<double>(
      space_features(words, strings(pieces), records<HeardPiece>(heard), edges_of(word_edges, edges)));
}

Array<double> odds_of(const WordModel& words, const py::sequence& pieces, const Array<double>& features,
                      const Array<double>& weights) {
  return to_array(space_odds(words, strings(pieces), records<SpaceRow>(features), space_row(weights)));
}

// It keeps the GIL: the work is short, and each word is spelt by Python.
py::tuple words_of(const Array<int32_t>& places, const Array<float>& figures, const py::sequence& letters,
                   const py::object& word_edges, const WordModel& model, const Array<double>& weights,
                   const py::function& spelling_of) {
  const ConfusionNetwork confusion{copied(records<ConfusionNetwork::Place>(places)),
                                   copied(records<ConfusionNetwork::Figures>(figures))};
  Array<float> edges;
  OpenWords found = open_words(confusion, strings(letters), edges_of(word_edges, edges), model, space_row(weights),
                               [&](const std::string& text) { return spelling_of(text).cast<std::string>(); });
  py::list spellings;
  for (const std::string& spelling : found.spellings) spellings.append(spelling);
  return py::make_tuple(to_table<int32_t>(std::move(found.best)), to_arrays(std::move(found.lattice)), spellings,
                        to_array(std::move(found.spaces)), to_table<double>(std::move(found.space_features)));
}

void bind_words(py::module_& module) {
  module.attr("LATTICE_BEAM") = kLatticeBeam;
  module.attr("COST_SCALE") = kCostScale;
  module.attr("CONSENSUS_ROUNDS") = kConsensusRounds;
  module.attr("SPACES_WITH_NETWORK") = tuple_of(kSpacesWithNetwork);
  module.attr("SPACES_WITHOUT_NETWORK") = tuple_of(kSpacesWithoutNetwork);
  py::class_<WordModel>(module, "WordModel")
      .def(py::init(&word_model), "counts"_a)
      .def("knows", &WordModel::knows, "word"_a)
      .def("score", &WordModel::score, "word"_a)
      .def(py::pickle(&counts_of, [](const py::dict& counts) { return word_model(counts); }));
  module.def("space_features", &features_of, "words"_a, "pieces"_a, "heard"_a, "word_edges"_a);
  module.def("space_odds", &odds_of, "words"_a, "pieces"_a, "features"_a, "weights"_a);
  module.def("open_words", &words_of, "places"_a, "figures"_a, "letters"_a, "word_edges"_a, "model"_a, "weights"_a,
             "spelling_of"_a);
  module.def("decomposed", &unicode::decomposed, "text"_a);
  module.def("composed", &unicode::composed, "text"_a);
}

}  // namespace

void bind_lattice(py::module_& module) {
  bind_words(module);
  module.def("confusion_network", &confusion_rows, "frames"_a, "arcs"_a, "costs"_a, "starts"_a, "symbols"_a,
             "begins_word"_a, "scale"_a, "rounds"_a);
  module.def("spot", &hits, "bins"_a, "symbols"_a, "chances"_a, "levels"_a, "matches"_a, "slip"_a, "starts_inside"_a,
             "ends_inside"_a, "least_chance"_a, "most"_a, "sure_chance"_a);
}

}  // namespace pyasr::python
