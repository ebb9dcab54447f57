#include "bindings.h"

// One submodule for each folder of the core.
PYBIND11_MODULE(_core, module) {
  using namespace pyasr::python;
  const std::pair<const char*, void (*)(py::module_&)> parts[] = {{"features", bind_features},
                                                                  {"neural", bind_neural},
                                                                  {"encoders", bind_encoders},
                                                                  {"gmm", bind_gmm},
                                                                  {"tree", bind_tree},
                                                                  {"hmm", bind_hmm},
                                                                  {"lm", bind_lm},
                                                                  {"decoder", bind_decoder},
                                                                  {"lattice", bind_lattice},
                                                                  {"timing", bind_timing},
                                                                  {"model", bind_model}};
  for (const auto& [name, bind] : parts) {
    py::module_ part = module.def_submodule(name);
    bind(part);
  }
}
