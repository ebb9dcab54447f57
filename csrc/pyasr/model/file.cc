#include "pyasr/model/file.h"

#include "pyasr/formats/bytes.h"
#include "pyasr/formats/inflate.h"
#include "pyasr/formats/sha256.h"

namespace pyasr {
namespace {

constexpr std::string_view kMagic = "pyasr model\n";
constexpr size_t kVersionAt = 12, kTextSizeAt = 16, kFileSizeAt = 24, kHeaderBytes = 32, kChecksumBytes = 32;
constexpr int64_t kLargestFile = int64_t{2} << 30;
constexpr int64_t kValueBytes = 4;
constexpr size_t kMostArrays = 4000, kMostDimensions = 8;

bool has_header(std::string_view bytes) {
  return bytes.size() >= kHeaderBytes && bytes.substr(0, kMagic.size()) == kMagic;
}

// Real settings shrink about sixfold, so a small file cannot claim much memory.
size_t largest_text(size_t compressed) { return std::min<size_t>((16 << 20) + 100 * compressed, 1 << 30); }

void check_whole(std::string_view bytes, const std::string& name) {
  const auto refuse = [&](const std::string& why) { throw InputError(name + ": " + why); };
  if (bytes.empty() || bytes.substr(0, kMagic.size()) != kMagic.substr(0, bytes.size())) {
    refuse("this is not a pyasr model. Give a file that `train` or `port` wrote.");
  }
  const std::string cut_short =
      "the model is cut short: it has only " + std::to_string(bytes.size()) + " bytes. Copy it again.";
  if (bytes.size() < kHeaderBytes) refuse(cut_short);
  if (bytes.size() > kLargestFile) refuse("the model is over the limit of 2 GiB. Train with fewer --gaussians.");
  const size_t summed = bytes.size() - kChecksumBytes;
  const bool is_sound = summed >= kHeaderBytes && sha256(bytes.substr(0, summed)) == bytes.substr(summed);
  // A newer format may keep its size and checksum in another way.
  if (const auto version = number_at<uint32_t>(bytes, kVersionAt); version > kFormatVersion) {
    refuse("the model has format " + std::to_string(version) + ", and this pyasr reads up to " +
           std::to_string(kFormatVersion) + ": upgrade it." +
           (is_sound ? "" : " If this is the newest, the model is damaged: copy it again."));
  }
  if (bytes.size() < number_at<uint64_t>(bytes, kFileSizeAt)) refuse(cut_short);
  if (!is_sound) refuse("the model is damaged: its checksum does not match. Copy or make it again.");
}

}  // namespace

std::string read_model_bytes(const std::string& path) {
  InputFile file(path);
  std::string bytes = file.read(kHeaderBytes);
  if (has_header(bytes)) file.read(std::min<uint64_t>(number_at<uint64_t>(bytes, kFileSizeAt), kLargestFile), bytes);
  return bytes;
}

ModelFile::ModelFile(std::string_view bytes, const std::string& name) {
  check_whole(bytes, name);
  const std::string_view body = bytes.substr(kHeaderBytes, bytes.size() - kHeaderBytes - kChecksumBytes);
  const auto compressed = number_at<uint64_t>(bytes, kTextSizeAt);
  require(compressed <= body.size(), "the settings reach past the end");
  text_ = inflate(body.substr(0, compressed), largest_text(compressed));
  arrays_ = body.substr(compressed);
  const Json::Object described = Json::parse(text_).object();
  settings_ = described["settings"].object();
  list_arrays(described["arrays"], arrays_);
}

void ModelFile::list_arrays(const Json& listing, std::string_view bytes) {
  for (const Json& row : listing.items(kMostArrays)) {
    const std::vector<Json> fields = row.tuple(3);
    Entry entry{fields[0].string(), fields[1].string(), {}, {}};
    int64_t size = kValueBytes;
    for (const Json& extent : fields[2].items(kMostDimensions)) {
      entry.shape.push_back(extent.integer(0, kLargestFile));
      size = std::min(size * entry.shape.back(), kLargestFile);
    }
    require(static_cast<size_t>(size) <= bytes.size(), "an array reaches past the end");
    entry.bytes = bytes.substr(0, size);
    bytes.remove_prefix(size);
    entries_.push_back(std::move(entry));
  }
}

bool ModelFile::has_array(const std::string& name) const {
  return std::any_of(entries_.begin(), entries_.end(), [&](const Entry& entry) { return entry.name == name; });
}

template <class T>
StoredArray<T> ModelFile::array(const std::string& name, size_t dimensions) const {
  static_assert(sizeof(T) == kValueBytes);
  for (const Entry& entry : entries_) {
    if (entry.name != name) continue;
    if (entry.kind != (std::is_integral_v<T> ? "i" : "f") || entry.shape.size() != dimensions) break;
    StoredArray<T> array{std::vector<T>(entry.bytes.size() / kValueBytes), entry.shape[0],
                         dimensions == 1 ? 1 : entry.shape[1]};
    if (!array.values.empty()) std::memcpy(array.values.data(), entry.bytes.data(), entry.bytes.size());
    return array;
  }
  throw std::invalid_argument("the array \"" + name + "\" is missing or of the wrong kind");
}

template StoredArray<float> ModelFile::array(const std::string&, size_t) const;
template StoredArray<int32_t> ModelFile::array(const std::string&, size_t) const;

}  // namespace pyasr
