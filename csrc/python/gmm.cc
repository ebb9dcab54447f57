#include "bindings.h"

namespace pyasr::python {

void bind_gmm(py::module_& /*module*/) {}

}  // namespace pyasr::python
