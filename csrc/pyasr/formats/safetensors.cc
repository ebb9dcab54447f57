#include "pyasr/formats/safetensors.h"

#include "pyasr/formats/bytes.h"
#include "pyasr/formats/half.h"
#include "pyasr/formats/json.h"

namespace pyasr {
namespace {

constexpr uint64_t kLongestHeader = 10 << 20;
constexpr int64_t kLargestFile = int64_t{1} << 40, kLargestExtent = 1 << 20;
constexpr size_t kMostDimensions = 8;

struct Entry {
  std::string name;
  int64_t first, end;  // bytes after the header
  int64_t rows, values;
  int64_t size;  // of a value
};

Entry read_entry(std::string name, const Json::Object& described) {
  const std::string type = described["dtype"].string();
  require(type == "I8" || type == "F16" || type == "F32", "a tensor has numbers of an unknown kind");
  const std::vector<Json> place = described["data_offsets"].tuple(2), shape = described["shape"].items(kMostDimensions);
  Entry entry{std::move(name),
              place[0].integer(0, kLargestFile),
              place[1].integer(0, kLargestFile),
              1,
              1,
              type == "I8"    ? 1
              : type == "F16" ? 2
                              : 4};
  for (const Json& extent : shape)
    entry.values = std::min(entry.values * extent.integer(1, kLargestExtent), kLargestFile);
  if (shape.size() > 1) entry.rows = shape[0].integer(1, kLargestExtent);
  require(entry.end - entry.first == entry.values * entry.size, "a tensor's size is not that of its shape");
  return entry;
}

std::string read_exactly(InputFile& file, uint64_t count) {
  std::string bytes = file.read(count);
  require(bytes.size() == count, "the file is cut short");
  return bytes;
}

}  // namespace

Tensors read_safetensors(const std::string& path, const std::function<std::string(const std::string&)>& rename) {
  InputFile file(path);
  const auto length = number_at<uint64_t>(read_exactly(file, sizeof(uint64_t)), 0);
  require(length <= kLongestHeader, "this is no file of tensors");
  const std::string header = read_exactly(file, length);
  std::vector<Entry> entries;
  for (const auto& [key, described] : Json::parse(header).object().members) {
    if (std::string name = rename(key); !name.empty())
      entries.push_back(read_entry(std::move(name), described.object()));
  }
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) { return a.first < b.first; });

  Tensors tensors;
  int64_t at = 0;
  for (const Entry& entry : entries) {
    require(entry.first >= at, "two tensors overlap");
    file.skip(entry.first - at);
    const std::string bytes = read_exactly(file, entry.end - entry.first);
    at = entry.end;
    Frames& tensor = tensors[entry.name] = zeros(entry.rows, entry.values / entry.rows);
    for (int64_t i = 0; i < entry.values; ++i) {
      tensor.values[i] = entry.size == 1   ? static_cast<float>(static_cast<int8_t>(bytes[i]))
                         : entry.size == 2 ? to_float(number_at<Half>(bytes, 2 * i))
                                           : number_at<float>(bytes, 4 * i);
    }
  }
  return tensors;
}

}  // namespace pyasr
