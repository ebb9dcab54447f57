// Frames of the feature cache, mapped into memory. Unlike Python's mmap, a mapping holds no file descriptor.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

class MappedFrames {
 public:
  // Maps the start of an open file, read-only. The caller may then close the file. `file` is a descriptor or, on
  // Windows, a handle.
  MappedFrames(intptr_t file, int64_t rows, int64_t cols);
  MappedFrames(const MappedFrames&) = delete;
  MappedFrames& operator=(const MappedFrames&) = delete;
  ~MappedFrames();

  const float* data() const { return static_cast<const float*>(address_); }

 private:
  void* address_ = nullptr;
  size_t bytes_ = 0;
};

}  // namespace pyasr
