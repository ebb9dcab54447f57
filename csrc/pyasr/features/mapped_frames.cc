#include "pyasr/features/mapped_frames.h"

#include <sys/mman.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

namespace pyasr {

MappedFrames::MappedFrames(int descriptor, int64_t rows, int64_t cols) {
  struct stat status = {};
  require(fstat(descriptor, &status) == 0, "not an open file");
  const int64_t values = status.st_size / static_cast<int64_t>(sizeof(float));
  require(rows >= 0 && cols > 0 && rows <= values / cols, "the file is too short for frames of this shape");
  if (rows == 0) return;
  bytes_ = rows * cols * sizeof(float);
  address_ = mmap(nullptr, bytes_, PROT_READ, MAP_SHARED, descriptor, 0);
  if (address_ == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "cannot map the feature cache");
}

MappedFrames::~MappedFrames() {
  if (address_ != nullptr) munmap(address_, bytes_);
}

}  // namespace pyasr
