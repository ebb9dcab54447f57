// The first blocks of w2v-BERT 2.0 (Seamless Communication et al., Seamless: multilingual expressive and streaming
// speech translation).
#pragma once

#include "pyasr/encoders/encoder.h"
#include "pyasr/neural/conformer.h"

namespace pyasr::w2v_bert {

inline constexpr int64_t kBands = 80;

// What it hears of the frames from `first` to `end`: two spectra of kBands in each row, standardized band by band.
Frames heard(Span<const float> samples, int64_t first, int64_t end);

// Its frames are a weighted sum of the standardized states after each block.
class Encoder final : public pyasr::Encoder {
 public:
  // The tensors are named as in transformers' Wav2Vec2BertModel, and are not needed afterwards.
  explicit Encoder(const TensorViews& projection);
  // Blocks come one at a time, so that only one is ever held in floats. `share` is its weight in the sum.
  void add_block(const TensorViews& tensors, float share, Precision precision);

  int64_t dim() const override { return projection_->outputs(); }
  // Those after each block, not yet standardized.
  std::vector<Frames> states(Matrix<const float> spectra, const Check& check = {}) const;

 private:
  Frames window(Span<const float> samples, int64_t first, int64_t end, const Check& check) const override;

  std::unique_ptr<const Layer> projection_;
  std::vector<ConformerBlock> blocks_;
  std::vector<float> shares_;
};

}  // namespace pyasr::w2v_bert
