// A lattice as Python holds it.
#pragma once

#include "bindings.h"
#include "pyasr/lattice/lattice.h"

namespace pyasr::python {

inline py::tuple to_arrays(Lattice&& lattice) {
  return py::make_tuple(to_array(std::move(lattice.frames)), to_table<int32_t>(std::move(lattice.arcs)),
                        to_array(std::move(lattice.costs)));
}

}  // namespace pyasr::python
