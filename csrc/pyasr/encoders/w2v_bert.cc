#include "pyasr/encoders/w2v_bert.h"

#include <algorithm>
#include <cmath>

#include "pyasr/encoders/windows.h"
#include "pyasr/features/mfcc.h"
#include "pyasr/neural/activations.h"

namespace pyasr::w2v_bert {
namespace {

constexpr int64_t kStep = Encoder::kStep;

// Its floor under the energies keeps digital silence from taking up most of each band's variance.
Mfcc filter_bank() {
  MfccOptions options;
  options.mel_bands = kBands;
  return Mfcc(options);
}

void standardize_columns(Matrix<float> rows) {
  for (int64_t col = 0; col < rows.cols; ++col) {
    double sum = 0, squares = 0;
    for (int64_t t = 0; t < rows.rows; ++t) sum += rows[t][col];
    const double mean = sum / static_cast<double>(rows.rows);
    for (int64_t t = 0; t < rows.rows; ++t) squares += (rows[t][col] - mean) * (rows[t][col] - mean);
    const double scale = 1 / std::sqrt(squares / static_cast<double>(rows.rows - 1) + 1e-7);
    for (int64_t t = 0; t < rows.rows; ++t) rows[t][col] = static_cast<float>((rows[t][col] - mean) * scale);
  }
}

}  // namespace

Frames heard(Span<const float> samples, int64_t first, int64_t end) {
  require(first >= 0 && first < end && end - first <= kLongestWindow, "this is no window");
  static const Mfcc bank = filter_bank();
  std::vector<float> own((end - first) * kStep);
  bring_to_loudness(samples.slice(std::min(first * kStep, samples.size), std::min(end * kStep, samples.size)),
                    own.data());
  Frames spectra{2 * (end - first), kBands, bank.mel_levels(own)};
  standardize_columns(writable(spectra));
  return {end - first, 2 * kBands, std::move(spectra.values)};
}

Encoder::Encoder(const TensorViews& projection) {
  const std::string name = "feature_projection.";
  projection_ = Affine(projection, name + "projection", tensor(projection, name + "projection.weight").rows, 2 * kBands)
                    .absorb_norm(projection, name + "layer_norm")
                    .layer(Precision::kFloats);
}

void Encoder::add_block(const TensorViews& tensors, float share, Precision precision) {
  blocks_.emplace_back(tensors, "encoder.layers." + std::to_string(blocks_.size()) + ".", dim(), precision);
  shares_.push_back(share);
}

std::vector<Frames> Encoder::states(Matrix<const float> spectra, const Check& check) const {
  require(spectra.cols == 2 * kBands && spectra.rows > 0, "the spectra do not fit the encoder");
  Frames present = zeros(spectra.rows, dim());
  const Scratch normal(spectra.rows, spectra.cols);
  standardize_rows(spectra, normal);
  projection_->apply(normal, writable(present));
  const ConformerBlock::Room room(spectra.rows, dim());
  std::vector<Frames> all;
  for (const ConformerBlock& block : blocks_) {
    if (check) check();
    block.apply(writable(present), room);
    all.push_back(present);
  }
  return all;
}

Frames Encoder::window(Span<const float> samples, int64_t first, int64_t end, const Check& check) const {
  Frames sum = zeros(end - first, dim());
  const float* share = shares_.data();
  for (Frames& own : states(view(heard(samples, first, end)), check)) {
    standardize_rows(view(own), writable(own));
    for (size_t i = 0; i < sum.values.size(); ++i) sum.values[i] += *share * own.values[i];
    ++share;
  }
  return sum;
}

}  // namespace pyasr::w2v_bert
