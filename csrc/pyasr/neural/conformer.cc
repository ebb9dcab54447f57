#include "pyasr/neural/conformer.h"

#include <algorithm>
#include <cmath>

#include "pyasr/neural/activations.h"
#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

constexpr int64_t kHeadSize = 64, kWidening = 4, kTaps = 31;
constexpr int64_t kKeysBefore = 64, kKeysAfter = 8;
constexpr int64_t kRowsAtOnce = 240;  // of a feed-forward layer, whose wide rows then stay in a cache

}  // namespace

ConformerBlock::Room::Room(int64_t frames, int64_t width)
    : narrow(frames, width), wide(frames + kTaps, kWidening * width) {}

ConformerBlock::FeedForward::FeedForward(const TensorViews& tensors, const std::string& name, int64_t width,
                                         Precision precision)
    : widen(Affine(tensors, name + ".intermediate_dense", kWidening * width, width)
                .absorb_norm(tensors, name + "_layer_norm")
                .layer(precision)),
      narrow(Affine(tensors, name + ".output_dense", width, kWidening * width).scale(0.5F).layer(precision)) {}

void ConformerBlock::FeedForward::add_to(Matrix<float> states, const Room& room) const {
  for (int64_t first = 0; first < states.rows; first += kRowsAtOnce) {
    const Matrix<float> own = states.slice(first, std::min(first + kRowsAtOnce, states.rows));
    const Matrix<float> work = room.narrow.slice(0, own.rows), widened = room.wide.slice(0, own.rows);
    standardize_rows(own, work);
    widen->apply(work, widened);
    gate(widened, widened, widened);
    narrow->apply(widened, work);
    add_rows(work, own);
  }
}

ConformerBlock::Norm::Norm(const TensorViews& tensors, const std::string& name, int64_t width)
    : gains(copy_of(tensor(tensors, name + ".weight", 1, width)).values),
      shifts(copy_of(tensor(tensors, name + ".bias", 1, width)).values) {}

void ConformerBlock::Norm::apply(Matrix<float> rows) const {
  standardize_rows(rows, rows);
  for (int64_t t = 0; t < rows.rows; ++t) {
    float* row = rows[t];
    for (int64_t d = 0; d < rows.cols; ++d) row[d] = row[d] * gains[d] + shifts[d];
  }
}

ConformerBlock::ConformerBlock(const TensorViews& tensors, const std::string& name, int64_t width, Precision precision)
    : first_(tensors, name + "ffn1", width, precision),
      second_(tensors, name + "ffn2", width, precision),
      distances_(tensor(tensors, name + "self_attn.distance_embedding.weight", kKeysBefore + 1 + kKeysAfter, kHeadSize),
                 kKeysBefore),
      taps_(transposed(tensor(tensors, name + "conv_module.depthwise_conv.weight", width, kTaps))),
      convolved_norm_(tensors, name + "conv_module.depthwise_layer_norm", width),
      final_norm_(tensors, name + "final_layer_norm", width) {
  require(width % kHeadSize == 0, "the encoder has no whole heads");
  const auto projection = [&](const char* part) {
    return Affine(tensors, name + "self_attn.linear_" + part, width, width);
  };
  attention_in_ = projection("q")
                      .scale(1 / std::sqrt(float{kHeadSize}))
                      .append(projection("k"))
                      .append(projection("v"))
                      .absorb_norm(tensors, name + "self_attn_layer_norm")
                      .layer(precision);
  attention_out_ = projection("out").layer(precision);
  convolution_in_ = Affine(tensors, name + "conv_module.pointwise_conv1", 2 * width, width)
                        .absorb_norm(tensors, name + "conv_module.layer_norm")
                        .layer(precision);
  convolution_out_ = Affine(tensors, name + "conv_module.pointwise_conv2", width, width).layer(precision);
}

void ConformerBlock::add_attention(Matrix<float> states, const Room& room) const {
  const int64_t count = states.rows, width = states.cols;
  const Matrix<float> joined{room.wide.data, count, 3 * width}, added{room.wide.data, count, width};
  const auto part = [&](int64_t number) {
    return StridedRows(joined.data + number * width, count, width, joined.cols);
  };
  standardize_rows(states, room.narrow);
  attention_in_->apply(room.narrow, joined);
  attend(part(0), part(1), part(2), kHeadSize, room.narrow, simd::kernels(), &distances_);
  attention_out_->apply(room.narrow, added);
  add_rows(added, states);
}

void ConformerBlock::add_convolution(Matrix<float> states, const Room& room) const {
  const simd::FlushDenormals flush;
  const int64_t count = states.rows, width = states.cols;
  const Matrix<float> joined{room.wide.data, count, 2 * width}, added{room.wide.data, count, width},
      padded{joined.data + count * joined.cols, kTaps - 1 + count, width};
  standardize_rows(states, room.narrow);
  convolution_in_->apply(room.narrow, joined);
  std::fill_n(padded.data, (kTaps - 1) * width, 0.0F);
  gate({joined.data, count, width, joined.cols}, {joined.data + width, count, width, joined.cols},
       padded.slice(kTaps - 1, padded.rows));
  simd::kernels().convolve_channels(padded.data, taps_.values.data(), kTaps, count, width, room.narrow.data);
  convolved_norm_.apply(room.narrow);
  gate(room.narrow, room.narrow, room.narrow);
  convolution_out_->apply(room.narrow, added);
  add_rows(added, states);
}

void ConformerBlock::apply(Matrix<float> states, const Room& room) const {
  require(states.rows == room.narrow.rows && states.cols == room.narrow.cols && states.cols == taps_.columns,
          "the states do not fit the block");
  first_.add_to(states, room);
  add_attention(states, room);
  add_convolution(states, room);
  second_.add_to(states, room);
  final_norm_.apply(states);
}

}  // namespace pyasr
