#include "pyasr/encoders/whisper.h"

#include <algorithm>
#include <cmath>

#include "pyasr/encoders/windows.h"
#include "pyasr/neural/activations.h"
#include "pyasr/neural/attention.h"

namespace pyasr::whisper {
namespace {

constexpr int64_t kTaps = 3, kWidening = 4;
constexpr int64_t kStep = Encoder::kStep;
static_assert(kStep == 2 * kHop && kRate == Encoder::kRate);

// With GELU, and with a frame of zeros beyond each end.
void convolve(const Layer& layer, StridedRows frames, int64_t stride, Matrix<float> out) {
  const Scratch padded(frames.rows + 2, frames.cols);
  for (const int64_t end : {int64_t{0}, frames.rows + 1}) std::fill_n(padded[end], frames.cols, 0.0F);
  for (int64_t t = 0; t < frames.rows; ++t) std::copy_n(frames[t], frames.cols, padded[t + 1]);
  layer.apply({padded.data, out.rows, kTaps * frames.cols, stride * frames.cols}, out);
  gelu(out);
}

}  // namespace

Precision usual_precision(std::string_view name) {
  return name == "whisper-base" || name == "whisper-small" ? Precision::kBytesIfFaster : Precision::kFloats;
}

std::vector<float> heard(Span<const float> samples, int64_t first, int64_t end) {
  require(first >= 0 && first <= end && end - first <= kLongestWindow, "this is no window");
  // Whisper centres its frames on their first sample, and pyasr on their middle.
  const auto place = [&](int64_t frame) { return std::min(frame * kStep + kHop, samples.size); };
  std::vector<float> padded((end - first + 2 * kSilentFrames) * kStep);
  bring_to_loudness(samples.slice(place(first), place(end)), &padded[kSilentFrames * kStep]);
  return padded;
}

Encoder::Encoder(const TensorViews& tensors, int64_t blocks, Precision precision)
    : positions_(copy_of(tensor(tensors, "embed_positions.weight"))),
      bands_(tensor(tensors, "conv1.weight").cols / kTaps) {
  const int64_t width = dim();
  require(blocks > 0 && width > 0 && width % kHeadSize == 0, "the encoder has no blocks, or no whole heads");
  first_convolution_ = Affine(tensors, "conv1", width, bands_, kTaps).layer(Precision::kFloats);
  second_convolution_ = Affine(tensors, "conv2", width, width, kTaps).layer(precision);
  for (int64_t number = 0; number < blocks; ++number) {
    const std::string name = "layers." + std::to_string(number) + ".";
    const auto projection = [&](const char* part) {
      return Affine(tensors, name + "self_attn." + part + "_proj", width, width);
    };
    Affine attention_in = projection("q"), widen(tensors, name + "fc1", kWidening * width, width);
    attention_in.scale(1 / std::sqrt(float{kHeadSize})).append(projection("k")).append(projection("v"));
    blocks_.push_back({attention_in.absorb_norm(tensors, name + "self_attn_layer_norm").layer(precision),
                       projection("out").layer(precision),
                       widen.absorb_norm(tensors, name + "final_layer_norm").layer(precision),
                       Affine(tensors, name + "fc2", width, kWidening * width).layer(precision)});
  }
}

Frames Encoder::states(Matrix<const float> spectrogram, int64_t margin, const Check& check) const {
  const int64_t count = (spectrogram.rows + 1) / 2, width = dim();
  require(spectrogram.cols == bands_ && count <= positions_.rows && margin >= 0 && 2 * margin < count,
          "the spectrogram does not fit the encoder");
  const Scratch all(count, width), work(count, width), wide(count, kWidening * width);
  const Matrix<float> convolved{wide.data, spectrogram.rows, width};
  convolve(*first_convolution_, spectrogram, 1, convolved);
  convolve(*second_convolution_, convolved, 2, all);
  add_rows(view(positions_).slice(0, count), all);

  for (const Block& block : blocks_) {
    if (check) check();
    const Matrix<float> joined{wide.data, count, 3 * width};  // queries, keys and values
    standardize_rows(all, work);
    block.attention_in->apply(work, joined);
    // In the last block, the margins serve only as keys and values.
    const int64_t first = &block == &blocks_.back() ? margin : 0, rows = count - 2 * first;
    const Matrix<float> states = all.slice(first, first + rows), narrow = work.slice(0, rows),
                        added{wide.data, rows, width};
    attend({joined[first], rows, width, joined.cols}, {joined.data + width, count, width, joined.cols},
           {joined.data + 2 * width, count, width, joined.cols}, kHeadSize, narrow);
    block.attention_out->apply(narrow, added);
    add_rows(added, states);

    const Matrix<float> widened = wide.slice(0, rows);
    standardize_rows(states, narrow);
    block.widen->apply(narrow, widened);
    gelu(widened);
    block.narrow->apply(widened, narrow);
    add_rows(narrow, states);
  }
  return copy_of({all[margin], count - 2 * margin, width});
}

Frames Encoder::window(Span<const float> samples, int64_t first, int64_t end, const Check& check) const {
  Frames own = states(view(log_mel(heard(samples, first, end), bands_)), kSilentFrames, check);
  standardize_rows(view(own), writable(own));
  return own;
}

}  // namespace pyasr::whisper
