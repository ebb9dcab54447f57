// A block of Gulati et al., Conformer: convolution-augmented Transformer for speech recognition. As in w2v-BERT 2.0,
// its attention has relative keys, and its convolution looks only back and is followed by a layer norm.
#pragma once

#include "pyasr/neural/affine.h"
#include "pyasr/neural/attention.h"

namespace pyasr {

class ConformerBlock {
 public:
  // Memory to work in, which serves one block after another.
  struct Room {
    Room(int64_t frames, int64_t width);
    Scratch narrow, wide;
  };

  // The tensors' names begin with `name`.
  ConformerBlock(const TensorViews& tensors, const std::string& name, int64_t width, Precision precision);

  void apply(Matrix<float> states, const Room& room) const;

 private:
  using Linear = std::unique_ptr<const Layer>;
  struct FeedForward {
    FeedForward(const TensorViews& tensors, const std::string& name, int64_t width, Precision precision);
    void add_to(Matrix<float> states, const Room& room) const;
    Linear widen, narrow;
  };
  struct Norm {
    Norm(const TensorViews& tensors, const std::string& name, int64_t width);
    void apply(Matrix<float> rows) const;
    std::vector<float> gains, shifts;
  };

  void add_attention(Matrix<float> states, const Room& room) const;
  void add_convolution(Matrix<float> states, const Room& room) const;

  FeedForward first_, second_;
  RelativeKeys distances_;
  Frames taps_;  // [tap][channel]
  Norm convolved_norm_, final_norm_;
  Linear attention_in_, attention_out_, convolution_in_, convolution_out_;
};

}  // namespace pyasr
