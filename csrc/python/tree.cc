#include "pyasr/tree/tree.h"

#include "bindings.h"

namespace pyasr::python {

void bind_tree(py::module_& module) {
  py::class_<Questions>(module, "Questions")
      .def(py::init([](const Array<int32_t>& keys, const Array<uint8_t>& members) {
             return Questions(span(keys), matrix(members));
           }),
           "keys"_a, "members"_a);
  py::class_<Tree>(module, "Tree")
      .def(py::init([](const Array<int32_t>& roots, const Array<int32_t>& nodes, const Questions& questions) {
             return Tree(matrix(roots), matrix(nodes), questions);
           }),
           "roots"_a, "nodes"_a, "questions"_a);
}

}  // namespace pyasr::python
