// The model file: a header, compressed JSON and arrays, and a checksum of all that. pyasr/_model/file.py writes it.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/formats/json.h"

namespace pyasr {

inline constexpr uint32_t kFormatVersion = 5;

template <class T>
struct StoredArray {
  std::vector<T> values;
  int64_t rows = 0, cols = 0;

  Matrix<const T> matrix() const { return {values.data(), rows, cols}; }
};

// As much of the file as can be a model.
std::string read_model_bytes(const std::string& path);

// Throws InputError for a file that is not whole, and std::invalid_argument for parts that make no sense.
class ModelFile {
 public:
  ModelFile(std::string_view bytes, const std::string& name);
  ModelFile(const ModelFile&) = delete;  // settings() and the entries are views of its members
  ModelFile& operator=(const ModelFile&) = delete;

  const Json::Object& settings() const { return settings_; }
  bool has_array(const std::string& name) const;
  // T is float or int32_t. An array of one dimension has one column.
  template <class T>
  StoredArray<T> array(const std::string& name, size_t dimensions) const;

 private:
  struct Entry {
    std::string name, kind;
    std::vector<int64_t> shape;
    std::string_view bytes;
  };
  void list_arrays(const Json& listing, std::string_view bytes);

  std::string text_, arrays_;
  Json::Object settings_;
  std::vector<Entry> entries_;
};

}  // namespace pyasr
