#include "pyasr/model/encoder.h"

#include <charconv>
#include <tuple>

#include "pyasr/encoders/differences.h"
#include "pyasr/encoders/w2v_bert.h"
#include "pyasr/encoders/whisper.h"
#include "pyasr/formats/bytes.h"
#include "pyasr/formats/half.h"
#include "pyasr/formats/safetensors.h"
#include "pyasr/formats/sha256.h"

namespace pyasr {
namespace {

constexpr int64_t kMostBlocks = 64, kLargestBlockFile = 64 << 20;
constexpr std::string_view kW2vBert = "w2v-bert-2.0";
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

std::string find_weights(const std::string& weights, const std::string& name, const std::string& file) {
  const std::string own = weights + "/" + name + "/" + file;
  const std::string flat = weights + "/" + file;
  for (const std::string& path : {own, flat, weights}) {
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

// `contents` gets what their hash is made of. pyasr/_features/differences.py writes them.
void add_differences(const ModelFile& file, Tensors& tensors, std::map<std::string, std::string>& contents) {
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
    contents[name]
        .append(name)
        .append(written(file.array<int32_t>(prefix + "shape", 1).values))
        .append(steps)
        .append(bytes_of(scales));
  }
}

Tensors read_weights(const std::string& path, const std::function<std::string(const std::string&)>& rename) {
  try {
    return read_safetensors(path, rename);
  } catch (const std::invalid_argument& cause) {
    throw InputError(path + ": cannot read the weights (" + cause.what() + ")." + kRemedy);
  }
}

// A matrix that is kept as bytes has a scale for each run of them. pyasr/_features/w2v_bert/blocks.py writes them.
void apply_scales(Tensors& tensors) {
  for (auto& [name, tensor] : tensors) {
    const auto found = tensors.find(name + ".scales");
    if (found == tensors.end()) continue;
    const std::vector<float>& scales = found->second.values;
    const size_t run = tensor.values.size() / scales.size();
    for (size_t i = 0; i < scales.size(); ++i) {
      for (size_t j = 0; j < run; ++j) tensor.values[i * run + j] *= scales[i];
    }
  }
}

TensorViews views_of(const Tensors& tensors) {
  TensorViews views;
  for (const auto& [name, tensor] : tensors) views[name] = view(tensor);
  return views;
}

}  // namespace

// The name is also that of a folder, so it may not lead to another.
bool RecordedEncoder::is_known(const std::string& name) {
  if (name == kW2vBert) return true;
  std::string_view size = name;
  return take_prefix(size, "whisper-") &&
         size.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
}

RecordedEncoder::RecordedEncoder(std::string name, const Json::Object& settings)
    : name_(std::move(name)), blocks_(settings["block"].integer(1, kMostBlocks)), sha256_(settings["sha256"].string()) {
  if (const std::optional<Json> tuned = settings.find("differences")) differences_sha256_ = tuned->string();
  if (name_ != kW2vBert) return;
  for (const Json& share : settings["shares"].tuple(blocks_)) shares_.push_back(static_cast<float>(share.number()));
  require(all_finite(shares_), "the shares of the encoder's blocks");
}

bool RecordedEncoder::operator==(const RecordedEncoder& other) const {
  return std::tie(name_, blocks_, shares_, sha256_, differences_sha256_) ==
         std::tie(other.name_, other.blocks_, other.shares_, other.sha256_, other.differences_sha256_);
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

void RecordedEncoder::check_hash(const std::string& found, const std::string& path) const {
  if (found != sha256_) {
    throw InputError(path + ": these are not the weights of " + name_ + " that the model was trained with." + kRemedy);
  }
}

void RecordedEncoder::check_differences(const std::map<std::string, std::string>& contents) const {
  std::string all;
  for (const auto& [name, content] : contents) all += content;
  require(differences_sha256_.empty() || hexadecimal(sha256(all)) == differences_sha256_,
          "the tuned weights are missing, or are not those that it records");
}

std::shared_ptr<const Encoder> RecordedEncoder::load(const ModelFile& file, const std::string& weights) const {
  return name_ == kW2vBert ? load_w2v_bert(file, weights) : load_whisper(file, weights);
}

std::shared_ptr<const Encoder> RecordedEncoder::load_whisper(const ModelFile& file, const std::string& weights) const {
  const std::string path = find_weights(weights, name_, "model.safetensors");
  Tensors tensors = read_weights(path, [&](const std::string& key) { return own_name(key); });
  check_hash(hash_of(tensors), path);
  std::map<std::string, std::string> differences;
  if (!differences_sha256_.empty()) add_differences(file, tensors, differences);
  check_differences(differences);
  return std::make_shared<const whisper::Encoder>(views_of(tensors), blocks_, whisper::usual_precision(name_));
}

std::shared_ptr<const Encoder> RecordedEncoder::load_w2v_bert(const ModelFile& file, const std::string& weights) const {
  std::vector<std::string> paths;
  std::string hashes;
  for (int64_t block = 1; block <= blocks_; ++block) {
    paths.push_back(find_weights(weights, name_, "block-" + std::to_string(block) + ".safetensors"));
    hashes += hexadecimal(sha256(InputFile(paths.back()).read(kLargestBlockFile)));
  }
  check_hash(hexadecimal(sha256(hashes)), weights);
  std::shared_ptr<w2v_bert::Encoder> encoder;
  std::map<std::string, std::string> differences;
  for (size_t block = 0; block < paths.size(); ++block) {
    Tensors tensors = read_weights(paths[block], [](const std::string& key) { return key; });
    apply_scales(tensors);
    if (!differences_sha256_.empty()) add_differences(file, tensors, differences);
    if (!encoder) encoder = std::make_shared<w2v_bert::Encoder>(views_of(tensors));
    encoder->add_block(views_of(tensors), shares_[block], Precision::kBytesIfFaster);
  }
  check_differences(differences);
  return encoder;
}

}  // namespace pyasr
