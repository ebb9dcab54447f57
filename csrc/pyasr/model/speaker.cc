#include "pyasr/model/speaker.h"

#include <cmath>

#include "pyasr/features/loud_frames.h"
#include "pyasr/features/pitch.h"
#include "pyasr/features/resample.h"
#include "pyasr/gmm/projection.h"

namespace pyasr {
namespace {

constexpr float kLoudestSample = 1e6F;  // beyond it, energies overflow

void check_audio(Span<const float> samples, int rate) {
  if (rate < kLowestRate || rate > kHighestRate) {
    throw InputError("the sampling rate cannot be " + std::to_string(rate) + ": give one from 1,000 to 768,000.");
  }
  for (float sample : samples) {
    if (!(std::abs(sample) <= kLoudestSample)) {
      throw InputError("the audio has samples that are NaN, infinite or vast. Full scale is 1.");
    }
  }
}

// The frames less the mean of the loud ones.
Frames normalized(Matrix<const float> frames, Span<const uint8_t> loud) {
  const std::vector<double> sums = sum_of_frames(frames, loud);
  const auto count = static_cast<double>(std::count(loud.begin(), loud.end(), 1));
  Frames result = copy_of(frames);
  for (int64_t t = 0; t < frames.rows; ++t) {
    for (int64_t d = 0; d < frames.cols; ++d)
      writable(result)[t][d] -= static_cast<float>(sums[d] / std::max(count, 1.0));
  }
  return result;
}

std::vector<Half> states_of(const Encoder& encoder, Span<const float> samples) {
  const Frames states = encoder.compute(samples);
  std::vector<Half> halves(states.values.size());
  std::transform(states.values.begin(), states.values.end(), halves.begin(), to_half);
  return halves;
}

template <class T>
Matrix<const T> in_rows(const std::vector<T>& values, int64_t cols) {
  return {values.data(), cols == 0 ? 0 : static_cast<int64_t>(values.size()) / cols, cols};
}

Frames cepstra_of(const FrontEnd& front_end, Span<const float> samples) {
  const std::vector<float> values = front_end.mfcc.compute(samples);
  const Matrix<const float> all = in_rows(values, front_end.mfcc.dim());
  Frames kept = zeros(0, front_end.mfcc_columns);
  for (int64_t t = 0; t < all.rows; ++t) append_rows({all[t], 1, kept.columns}, kept);
  return kept;
}

}  // namespace

Speaker::Speaker(const ModelParts& model, const std::vector<Span<const float>>& pieces, int rate, bool for_network)
    : model_(&model), frames_(zeros(0, model.front_end.dim)) {
  const FrontEnd& front_end = model.front_end;
  const ModelNetwork* network = for_network && model.network ? &*model.network : nullptr;
  for (const Span<const float> given : pieces) {
    check_audio(given, rate);
    const std::vector<float> samples = resample(given, rate, front_end.options.rate);
    Frames own = cepstra_of(front_end, samples);
    std::vector<Half> states;
    if (front_end.reduction) {
      states = states_of(*front_end.encoder, samples);
      own = front_end.reduction->frames(view(own), in_rows(states, front_end.encoder->dim()));
    }
    append_rows(view(own), frames_);
    starts_.push_back(frames_.rows);
    if (network == nullptr) continue;
    Heard& heard = heard_.emplace_back();
    if (const Encoder* encoder = network->encoder()) {
      heard.states = encoder == front_end.encoder.get() ? std::move(states)
                                                        : states_of(*encoder, resample(given, rate, Encoder::kRate));
    }
    if (network->hears_pitch()) heard.pitch = track_pitch(resample(given, rate, kPitchRate));
    for (float& value : heard.pitch) value = to_float(to_half(value));
  }

  const std::vector<uint8_t> loud = loud_frames(view(frames_), starts_, front_end.energy_column);
  const Matrix<const float> projection = model.projection.matrix();
  features_ = zeros(frames_.rows, projection.rows);
  project(view(normalized(view(frames_), loud)), starts_, model.splice, {&projection, 1},
          std::vector<int32_t>(pieces.size()), writable(features_));
  if (network == nullptr) return;
  stream_sums_.resize(kStateSums + network->centre().size);
  for (size_t piece = 0; piece < pieces.size(); ++piece) {
    add_stream_sums(streams(piece), Span<const uint8_t>(loud).slice(starts_[piece], starts_[piece + 1]), stream_sums_);
  }
}

Streams Speaker::streams(size_t piece) const {
  const int64_t state_dim = static_cast<int64_t>(stream_sums_.size()) - kStateSums;
  return {model_->frame_shift, in_rows(heard_[piece].states, state_dim), Encoder::kFrameShift,
          in_rows(heard_[piece].pitch, 2)};
}

Frames Speaker::network_outputs(Matrix<const float> features) const {
  if (!model_->network) return zeros(features.rows, 0);
  require(features.rows == frames_.rows && !stream_sums_.empty(),
          "the network needs features of a speaker that was read for it");
  const ModelNetwork& network = *model_->network;
  Frames outputs = zeros(0, network.columns());
  for (size_t piece = 0; piece < heard_.size(); ++piece) {
    const Matrix<const float> own = features.slice(starts_[piece], starts_[piece + 1]);
    const Frames found =
        network.outputs(network_inputs(streams(piece), own, stream_sums_, network.centre(), network.hears_pitch()));
    append_rows(view(found).slice(0, own.rows), outputs);
  }
  return outputs;
}

}  // namespace pyasr
