// Tensors in the safetensors format: the length of a header, that header in JSON, and the numbers.
#pragma once

#include <functional>
#include <map>

#include "pyasr/base/frames.h"

namespace pyasr {

// A tensor is held as a matrix, with a row for each index of its first dimension. A vector is one row.
using Tensors = std::map<std::string, Frames>;

// Reads the tensors to which `rename` gives a name, and passes over those for which it gives "". They must be signed
// bytes, or in single or half precision. Throws InputError if the file cannot be read, and std::invalid_argument if it
// is malformed.
Tensors read_safetensors(const std::string& path, const std::function<std::string(const std::string&)>& rename);

}  // namespace pyasr
