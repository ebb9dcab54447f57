#include "bindings.h"
#include "pyasr/lattice/consensus.h"
#include "pyasr/lattice/spotting.h"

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

py::tuple rivals(const Array<int32_t>& frames, const Array<int32_t>& arcs, const Array<float>& costs,
                 const Array<int32_t>& starts, const Array<int32_t>& symbols, const Array<uint8_t>& begins_word,
                 float scale, int32_t rounds) {
  const Lattice lattice{copied(span(frames)), copied(records<Lattice::Arc>(arcs)), copied(span(costs))};
  const Spellings spellings{span(starts), span(symbols), span(begins_word)};
  Rivals found = without_gil([&] { return find_rivals(lattice, spellings, scale, rounds); });
  return py::make_tuple(to_table<int32_t>(std::move(found.places)), to_table<float>(std::move(found.figures)));
}

py::list hits(const Array<uint8_t>& slot_table, const Array<uint16_t>& symbols, const Array<uint8_t>& chances,
              const Array<float>& levels, const Array<float>& matches, float slip, float starts_inside,
              float ends_inside, float least_chance, int64_t most, float sure_chance) {
  const Slots slots{records<Slots::Slot>(slot_table), span(symbols), span(chances), span(levels)};
  const Query query{matrix(matches), slip, starts_inside, ends_inside};
  py::list found;
  for (const Hit& hit : without_gil([&] { return spot(slots, query, {least_chance, most, sure_chance}); })) {
    found.append(py::make_tuple(hit.first, hit.end, hit.chance));
  }
  return found;
}

}  // namespace

void bind_lattice(py::module_& module) {
  module.def("find_rivals", &rivals, "frames"_a, "arcs"_a, "costs"_a, "starts"_a, "symbols"_a, "begins_word"_a,
             "scale"_a, "rounds"_a);
  module.def("spot", &hits, "slots"_a, "symbols"_a, "chances"_a, "levels"_a, "matches"_a, "slip"_a, "starts_inside"_a,
             "ends_inside"_a, "least_chance"_a, "most"_a, "sure_chance"_a);
}

}  // namespace pyasr::python
