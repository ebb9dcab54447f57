#include "bindings.h"

namespace pyasr::python {

void bind_features(py::module_& /*module*/) {}

}  // namespace pyasr::python
