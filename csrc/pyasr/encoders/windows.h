// How an encoder hears audio of any length: in windows on the grid of its frames, which fade into each other.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

inline constexpr int64_t kLongestWindow = 750;  // frames; attention costs the square of this

struct Window {
  int64_t first, end;
  std::vector<float> fade;  // its share in each of its frames
};

std::vector<Window> windows(int64_t frames);

}  // namespace pyasr
