// From a traceback to a lattice.
#pragma once

#include "pyasr/decoder/network.h"
#include "pyasr/decoder/traceback.h"
#include "pyasr/lattice/lattice.h"

namespace pyasr {

// The paths back from the end `last`, within the traceback's beam. If they have far more than `most_arcs`, the beam is
// narrowed. The first arc into each node is that of the best path to it, and costs nothing.
Lattice unfold(const Traceback& traceback, int32_t last, const Network& network, int64_t most_arcs);

}  // namespace pyasr
