#include "bindings.h"

namespace pyasr::python {

void bind_decoder(py::module_& /*module*/) {}

}  // namespace pyasr::python
