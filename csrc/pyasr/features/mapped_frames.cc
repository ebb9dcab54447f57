#include "pyasr/features/mapped_frames.h"

#if defined(_WIN32)
#define NOMINMAX
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/stat.h>
#endif

#include <cerrno>
#include <system_error>

namespace pyasr {
namespace {

constexpr const char* kFailure = "cannot map the feature cache";

#if defined(_WIN32)

int64_t size_of(intptr_t file) {
  LARGE_INTEGER size = {};
  require(GetFileSizeEx(reinterpret_cast<HANDLE>(file), &size) != 0, "not an open file");
  return size.QuadPart;
}

// The view keeps the mapping and the file alive.
void* map(intptr_t file, size_t bytes) {
  HANDLE mapping = CreateFileMappingW(reinterpret_cast<HANDLE>(file), nullptr, PAGE_READONLY, 0, 0, nullptr);
  void* address = mapping == nullptr ? nullptr : MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, bytes);
  const auto error = static_cast<int>(GetLastError());
  if (mapping != nullptr) CloseHandle(mapping);
  if (address == nullptr) throw std::system_error(error, std::system_category(), kFailure);
  return address;
}

void unmap(void* address, size_t /*bytes*/) { UnmapViewOfFile(address); }

#else

int64_t size_of(intptr_t file) {
  struct stat status = {};
  require(fstat(static_cast<int>(file), &status) == 0, "not an open file");
  return status.st_size;
}

void* map(intptr_t file, size_t bytes) {
  void* address = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, static_cast<int>(file), 0);
  if (address == MAP_FAILED) throw std::system_error(errno, std::generic_category(), kFailure);
  return address;
}

void unmap(void* address, size_t bytes) { munmap(address, bytes); }

#endif

}  // namespace

MappedFrames::MappedFrames(intptr_t file, int64_t rows, int64_t cols) {
  const int64_t values = size_of(file) / static_cast<int64_t>(sizeof(float));
  require(rows >= 0 && cols > 0 && rows <= values / cols, "the file is too short for frames of this shape");
  if (rows == 0) return;
  bytes_ = rows * cols * sizeof(float);
  address_ = map(file, bytes_);
}

MappedFrames::~MappedFrames() {
  if (address_ != nullptr) unmap(address_, bytes_);
}

}  // namespace pyasr
