#include "pyasr/model/front_end.h"

#include <cmath>

#include "pyasr/formats/base64.h"
#include "pyasr/formats/bytes.h"

namespace pyasr {
namespace {

// Limits far above any real model's, which keep a small file from claiming much memory or time.
constexpr int64_t kMostBands = 256;
constexpr double kShortestShift = 0.001, kLongestFrame = 0.25;  // seconds

bool set_option(const std::string& key, const Json& value, MfccOptions& options) {
  if (key == "rate") {
    options.rate = static_cast<int>(value.integer(kLowestRate, kHighestRate));
    return true;
  }
  if (key == "cepstra" || key == "mel_bands") {
    (key == "cepstra" ? options.cepstra : options.mel_bands) = static_cast<int>(value.integer(1, kMostBands));
    return true;
  }
  const std::pair<std::string_view, double*> reals[] = {
      {"frame_length", &options.frame_length},   {"frame_shift", &options.frame_shift},
      {"low_frequency", &options.low_frequency}, {"high_frequency", &options.high_frequency},
      {"preemphasis", &options.preemphasis},     {"lifter", &options.lifter},
      {"noise_floor", &options.noise_floor},     {"denoise", &options.denoise},
      {"dereverberate", &options.dereverberate}, {"root", &options.root}};
  for (const auto& [name, field] : reals) {
    if (key != name) continue;
    *field = value.number();
    require(std::abs(*field) <= kHighestRate, "a setting of the front end is out of range");
    return true;
  }
  return false;
}

FrontEnd read_mfcc(const Json::Object& settings) {
  MfccOptions options;
  bool power_and_crossings = false;
  for (const auto& [key, value] : settings.members) {
    if (key == "power_and_crossings") {
      power_and_crossings = value.boolean();
    } else {
      require(set_option(key, value, options), "the front end has an unknown setting");
    }
  }
  require(options.frame_shift >= kShortestShift && options.frame_length <= kLongestFrame,
          "the frames are too close or too long");
  Mfcc mfcc(options);
  const int dim = power_and_crossings ? mfcc.dim() : options.cepstra;
  return {options, std::move(mfcc), dim, dim, power_and_crossings ? options.cepstra : 0};
}

// [input][kept]
Frames read_reduction(const Json& written, int64_t inputs) {
  const std::string bytes = from_base64(written.string());
  const auto count = static_cast<int64_t>(bytes.size() / sizeof(Half));
  require(count > 0 && count % inputs == 0, "the reduction");
  Frames matrix = zeros(inputs, count / inputs);
  for (int64_t i = 0; i < count; ++i) matrix.values[i] = to_float(number_at<Half>(bytes, i * sizeof(Half)));
  require(all_finite(matrix.values), "the reduction");
  return matrix;
}

}  // namespace

FrontEnd read_front_end(const ModelFile& file, const std::string& name, const std::string& weights) {
  const Json::Object described = file.settings()["front_end"].object(), settings = described["settings"].object();
  const std::string kind = described["name"].string();
  if (kind == "mfcc") return read_mfcc(settings);
  const std::string start = name + ": the model's front end is \"" + kind + "\", ";
  if (!RecordedEncoder::is_known(kind)) {
    throw InputError(
        start +
        "and C++ has only MFCCs, Whisper and w2v-BERT. Use the model from Python, or make one with `pyasr port`.");
  }
  if (weights.empty()) {
    throw InputError(start +
                     "which needs its weights. Run `pyasr download -o FOLDER --model MODEL`, and give the folder to "
                     "Model::load_with_weights. Models from `pyasr port --model seed-mfcc` need none.");
  }
  FrontEnd front_end = read_mfcc(settings["mfcc"].object());
  require(front_end.options.rate == Encoder::kRate, "the MFCCs and the encoder differ in rate");
  front_end.encoder = front_end.recorded.emplace(kind, settings["encoder"].object()).load(file, weights);
  const Frames matrix = read_reduction(settings["reduction"], front_end.encoder->dim());
  front_end.reduction.emplace(view(matrix), front_end.options.frame_shift / Encoder::kFrameShift);
  front_end.dim += matrix.columns;
  return front_end;
}

}  // namespace pyasr
