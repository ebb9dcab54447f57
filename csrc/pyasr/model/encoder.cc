#include "pyasr/model/encoder.h"

#include <charconv>
#include <tuple>

#include "pyasr/encoders/differences.h"
#include "pyasr/formats/bytes.h"
#include "pyasr/formats/half.h"
#include "pyasr/formats/safetensors.h"
#include "pyasr/formats/sha256.h"

namespace pyasr {
namespace {

constexpr int64_t kMostBlocks = 64;
constexpr const char* kRemedy = " Fill the folder with `pyasr download -o FOLDER --model MODEL`.";

// Also removes it.
bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (text.substr(0, prefix.size()) != prefix) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string hexadecimal(const std::string& bytes) {
  std::string text;
  for (const char byte : bytes) {
    for (const int shift : {4, 0}) text += "0123456789abcdef"[static_cast<uint8_t>(byte) >> shift & 15];
  }
  return text;
}

template <class T>
std::string_view bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

std::string find_weights(const std::string& weights, const std::string& name) {
  const std::string file = "/model.safetensors", own = weights + "/" + name + file;
  for (const std::string& path : {own, weights + file, weights}) {
    try {
      InputFile(path).read(1);
      return path;
    } catch (const InputError&) {
      continue;
    }
  }
  throw InputError(own + ": cannot read this file." + kRemedy);
}

// Whisper was released in half precision, so a copy in either precision gives one hash.
std::string hash_of(const Tensors& tensors) {
  std::string content;
  std::vector<Half> halves;
  for (const auto& [name, tensor] : tensors) {
    halves.resize(tensor.values.size());
    std::transform(tensor.values.begin(), tensor.values.end(), halves.begin(), to_half);
    content.append(name).append(bytes_of(halves));
  }
  return hexadecimal(sha256(content));
}

// As Python writes a tuple.
std::string written(const std::vector<int32_t>& shape) {
  std::string text;
  for (const int32_t extent : shape) text += (text.empty() ? "" : ", ") + std::to_string(extent);
  return "(" + text + (shape.size() == 1 ? ",)" : ")");
}

// Returns their hash. pyasr/_features/differences.py writes them.
std::string add_differences(const ModelFile& file, Tensors& tensors) {
  std::string content;
  for (auto& [name, tensor] : tensors) {
    const std::string prefix = "differences/" + name + "/";
    if (!file.has_array(prefix + "steps")) continue;
    const std::vector<int32_t> packed = file.array<int32_t>(prefix + "steps", 1).values;
    const std::vector<float> scales = file.array<float>(prefix + "scales", 1).values;
    const std::string_view steps = bytes_of(packed).substr(0, tensor.values.size());
    require(static_cast<int64_t>(scales.size()) == tensor.rows, "a tuned tensor lacks a scale for each row");
    add_steps({reinterpret_cast<const int8_t*>(steps.data()), static_cast<int64_t>(steps.size())}, scales,
              tensor.values);
    require(all_finite(tensor.values), "a tuned tensor is not finite");
    content.append(name)
        .append(written(file.array<int32_t>(prefix + "shape", 1).values))
        .append(steps)
        .append(bytes_of(scales));
  }
  return hexadecimal(sha256(content));
}

}  // namespace

// The name is also that of a folder, so it may not lead to another.
bool RecordedEncoder::is_whisper(const std::string& name) {
  std::string_view size = name;
  return take_prefix(size, "whisper-") &&
         size.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
}

RecordedEncoder::RecordedEncoder(std::string name, const Json::Object& settings)
    : name_(std::move(name)), blocks_(settings["block"].integer(1, kMostBlocks)), sha256_(settings["sha256"].string()) {
  if (const std::optional<Json> tuned = settings.find("differences")) differences_sha256_ = tuned->string();
}

bool RecordedEncoder::operator==(const RecordedEncoder& other) const {
  return std::tie(name_, blocks_, sha256_, differences_sha256_) ==
         std::tie(other.name_, other.blocks_, other.sha256_, other.differences_sha256_);
}

// A tensor's name within the encoder, or "" if its blocks do not need it.
std::string RecordedEncoder::own_name(const std::string& key) const {
  std::string_view name = key;
  take_prefix(name, "model.");
  if (!take_prefix(name, "encoder.")) return "";
  std::string_view rest = name;
  if (take_prefix(rest, "conv1.") || take_prefix(rest, "conv2.") || take_prefix(rest, "embed_positions."))
    return std::string(name);
  int64_t block = blocks_;
  if (take_prefix(rest, "layers.")) std::from_chars(rest.data(), rest.data() + rest.size(), block);
  return block < blocks_ ? std::string(name) : "";
}

std::shared_ptr<const whisper::Encoder> RecordedEncoder::load(const ModelFile& file, const std::string& weights) const {
  const std::string path = find_weights(weights, name_);
  Tensors tensors;
  try {
    tensors = read_safetensors(path, [&](const std::string& key) { return own_name(key); });
  } catch (const std::invalid_argument& cause) {
    throw InputError(path + ": cannot read the weights (" + cause.what() + ")." + kRemedy);
  }
  if (hash_of(tensors) != sha256_) {
    throw InputError(path + ": these are not the weights of " + name_ + " that the model was trained with." + kRemedy);
  }
  require(differences_sha256_.empty() || add_differences(file, tensors) == differences_sha256_,
          "the tuned weights are missing, or are not those that it records");
  TensorViews views;
  for (const auto& [name, tensor] : tensors) views[name] = view(tensor);
  return std::make_shared<const whisper::Encoder>(views, blocks_, whisper::usual_precision(name_));
}

}  // namespace pyasr
