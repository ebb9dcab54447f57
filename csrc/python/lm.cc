#include "bindings.h"

namespace pyasr::python {

void bind_lm(py::module_& /*module*/) {}

}  // namespace pyasr::python
