// Reading a file piece by piece, and the little-endian numbers in it.
#pragma once

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

#if defined(_WIN32)
#include <filesystem>
#endif

#include "pyasr/error.h"

namespace pyasr {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

// The number must lie inside `bytes`.
template <class T>
T number_at(std::string_view bytes, size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

// The path is UTF-8, also on Windows, where fopen would take it for the local code page.
inline std::FILE* open_to_read(const std::string& path) {
#if defined(_WIN32)
  return _wfopen(std::filesystem::u8path(path).c_str(), L"rb");
#else
  return std::fopen(path.c_str(), "rb");
#endif
}

class InputFile {
 public:
  explicit InputFile(const std::string& path) : path_(path), file_(open_to_read(path)) {
    if (!file_) fail();
  }

  // Appends up to `count` bytes. Memory grows with what the file holds, whatever its header claims.
  void read(uint64_t count, std::string& bytes) {
    constexpr uint64_t kPiece = 1 << 16;
    while (count > 0 && std::feof(file_.get()) == 0) {
      const size_t before = bytes.size();
      bytes.resize(before + std::min(count, kPiece));
      const size_t got = std::fread(&bytes[before], 1, bytes.size() - before, file_.get());
      if (std::ferror(file_.get()) != 0) fail();
      bytes.resize(before + got);
      count -= got;
    }
  }
  std::string read(uint64_t count) {
    std::string bytes;
    read(count, bytes);
    return bytes;
  }
  // In steps, as a long has 32 bits on Windows.
  void skip(int64_t count) {
    constexpr int64_t kStep = 1 << 30;
    for (; count > 0; count -= kStep) {
      if (std::fseek(file_.get(), static_cast<long>(std::min(count, kStep)), SEEK_CUR) != 0) fail();
    }
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };
  [[noreturn]] void fail() const {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(path_ + ": cannot read this file: " + cause + ".");
  }

  std::string path_;
  std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace pyasr
