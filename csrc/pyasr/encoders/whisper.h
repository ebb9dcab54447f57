// The start of the encoder of Radford et al., Robust speech recognition via large-scale weak supervision.
#pragma once

#include "pyasr/encoders/encoder.h"
#include "pyasr/encoders/log_mel.h"
#include "pyasr/neural/affine.h"

namespace pyasr::whisper {

inline constexpr int64_t kHeadSize = 64;
inline constexpr int64_t kSilentFrames = 15;  // at each end of a window: it misreads speech that touches an edge

// Bytes only for the sizes where they were tried on speech.
Precision usual_precision(std::string_view name);

// The frames from `first` to `end` as the encoder hears them: at a fixed loudness, and between silences.
std::vector<float> heard(Span<const float> samples, int64_t first, int64_t end);

// Its frames are the standardized states after the last block.
class Encoder final : public pyasr::Encoder {
 public:
  // The tensors are named as in transformers' WhisperEncoder, and are not needed afterwards.
  Encoder(const TensorViews& tensors, int64_t blocks, Precision precision);

  int64_t dim() const override { return positions_.columns; }
  // The states after the last block, for each two frames of a spectrogram of up to 30 s, less `margin` at each end.
  Frames states(Matrix<const float> spectrogram, int64_t margin, const Check& check = {}) const;

 private:
  struct Block {
    std::unique_ptr<const Layer> attention_in, attention_out, widen, narrow;
  };

  Frames window(Span<const float> samples, int64_t first, int64_t end, const Check& check) const override;

  Frames positions_;
  int64_t bands_;
  std::unique_ptr<const Layer> first_convolution_, second_convolution_;
  std::vector<Block> blocks_;
};

}  // namespace pyasr::whisper
