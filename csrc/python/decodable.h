// Frames together with the kind of scorer that reads them, as Python hands them to the aligner and the decoder.
#pragma once

#include <functional>

#include "bindings.h"
#include "pyasr/hmm/scorer.h"

namespace pyasr::python {

struct Decodable {
  Array<float> frames;
  std::function<std::unique_ptr<Scorer>()> make_scorer;
};

}  // namespace pyasr::python
