#include "pyasr/model/network.h"

#include <cmath>

#include "pyasr/error.h"
#include "pyasr/features/pitch_features.h"
#include "pyasr/neural/streams.h"
#include "pyasr/tree/tree.h"

namespace pyasr {
namespace {

constexpr int64_t kEdges = 2;
constexpr float kTonePriorWeight = 0.5F;  // the language model knows which tones are common too

Tdnn read_layers(const ModelFile& file, const Json::Object& settings) {
  std::vector<int32_t> dilations;
  for (const Json& item : settings.find("dilations").value_or(Json::parse("[1,2,3]")).items(kMostDilations)) {
    dilations.push_back(static_cast<int32_t>(item.integer(1, kWidestDilation)));
  }
  std::vector<StoredArray<float>> stored(dilations.size() + 2);
  std::vector<Matrix<const float>> weights;
  for (StoredArray<float>& layer : stored) {
    layer = file.array<float>("network_layer_" + std::to_string(weights.size()), 2);
    require(all_finite(layer.values), "a weight of the network is not finite");
    weights.push_back(layer.matrix());
  }
  return {weights, dilations};
}

float mixing(const Json::Object& settings, size_t part) {
  const double weight = settings["mixing"].tuple(3)[part].number();
  require(weight >= 0 && weight < 1000, "the network's mixing");
  return static_cast<float>(weight);
}

}  // namespace

ModelNetwork::ModelNetwork(const ModelFile& file, const Json::Object& settings, int64_t features, int64_t units)
    : hears_pitch_(settings["pitch"].boolean()),
      centre_(file.array<float>("network_centre", 1).values),
      scales_(file.array<float>("network_scales", 1).values),
      tone_shares_(file.array<float>("network_tone_shares", 1).values),
      sounds_(file.array<int32_t>("network_sounds", 1).values),
      tones_(file.array<int32_t>("network_tones", 1).values),
      layers_(read_layers(file, settings)),
      of_gaussians_(mixing(settings, 0)),
      of_sounds_(mixing(settings, 1)),
      of_tones_(mixing(settings, 2)) {
  const int64_t inputs = centre().size + kStride * (features + (hears_pitch_ ? kPitchFeatures : 0));
  const Span<const int32_t> sounds(sounds_), tones(tones_);
  require(layers_.inputs() == inputs && static_cast<int64_t>(scales_.size()) == inputs && all_finite(scales_) &&
              all_finite(centre_),
          "the network's inputs");
  require(layers_.outputs() % kStride == 0 && sounds.size == units && tones.size == units &&
              all_within(sounds, 0, first_tone() / kStates) &&
              all_within(tones, -1, static_cast<int64_t>(tone_shares_.size())),
          "the network's outputs");
  for (const float share : tone_shares_) require(share > 0 && share <= 1, "the network's tones");
}

std::optional<ModelNetwork> ModelNetwork::read(const ModelFile& file, const std::string& name,
                                               const std::string& weights, const FrontEnd& front_end, int64_t features,
                                               int64_t units) {
  const std::optional<Json> described = file.settings().find("network");
  if (!described) return {};
  const std::optional<Json> encoder = described->object().find("encoder");
  if (encoder && weights.empty()) return {};
  ModelNetwork network(file, described->object(), features, units);
  if (encoder) {
    const std::string kind = encoder->object()["name"].string();
    if (!RecordedEncoder::is_known(kind)) {
      throw InputError(
          name + ": the model's network hears \"" + kind +
          "\", and C++ has only Whisper and w2v-BERT. Use the model from Python, or port without --front-end.");
    }
    const RecordedEncoder recorded(kind, encoder->object()["settings"].object());
    network.encoder_ = front_end.recorded == recorded ? front_end.encoder : recorded.load(file, weights);
  }
  require(network.centre().size == (encoder ? network.encoder_->dim() : 0), "the network's centre");
  return network;
}

ModelNetwork::Kind ModelNetwork::kind(int32_t unit, int state) const {
  return {kStates * sounds_[unit] + state, tones_[unit]};
}

int64_t ModelNetwork::columns() const { return layers_.outputs() / kStride; }

int64_t ModelNetwork::first_tone() const { return columns() - kEdges - static_cast<int64_t>(tone_shares_.size()); }

Frames ModelNetwork::outputs(Frames inputs) const {
  require(inputs.columns == layers_.inputs(), "the inputs do not fit the network");
  for (int64_t row = 0; row < inputs.rows; ++row) {
    for (int64_t i = 0; i < inputs.columns; ++i) writable(inputs)[row][i] *= scales_[i];
  }
  return {kStride * inputs.rows, columns(), layers_.apply(view(inputs)).values};
}

Frames ModelNetwork::scores(Matrix<const float> outputs, const std::vector<Kind>& kinds, float scale) const {
  require(outputs.cols == columns(), "these are not the network's outputs");
  Frames result = zeros(outputs.rows, static_cast<int64_t>(kinds.size()));
  std::vector<float> by_tone(tone_shares_.size());
  for (int64_t t = 0; t < outputs.rows; ++t) {
    const float* logits = outputs[t] + first_tone();
    const float peak = *std::max_element(logits, logits + by_tone.size());
    float sum = 0;
    for (size_t tone = 0; tone < by_tone.size(); ++tone) sum += std::exp(logits[tone] - peak);
    for (size_t tone = 0; tone < by_tone.size(); ++tone) {
      by_tone[tone] = logits[tone] - peak - std::log(sum) - kTonePriorWeight * std::log(tone_shares_[tone]);
    }
    float* score = writable(result)[t];
    for (const Kind& each : kinds) {
      *score++ = scale * (of_sounds_ * outputs[t][each.column] + (each.tone < 0 ? 0 : of_tones_ * by_tone[each.tone]));
    }
  }
  return result;
}

}  // namespace pyasr
