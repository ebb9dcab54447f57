#include "bindings.h"
#include "pyasr/hmm/hmms.h"

namespace pyasr::python {

void bind_hmm(py::module_& module) {
  py::class_<Hmms>(module, "Hmms")
      .def(py::init([](const Tree& tree, const Array<float>& transitions) { return Hmms(tree, matrix(transitions)); }),
           "tree"_a, "transitions"_a);
  py::class_<Pronunciations>(module, "Pronunciations")
      .def(py::init([](const Array<int32_t>& word_starts, const Array<int32_t>& variant_starts,
                       const Array<int32_t>& phones, const Array<float>& log_probabilities) {
             return Pronunciations(span(word_starts), span(variant_starts), span(phones), span(log_probabilities));
           }),
           "word_starts"_a, "variant_starts"_a, "phones"_a, "log_probabilities"_a);
}

}  // namespace pyasr::python
