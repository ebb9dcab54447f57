// Mel cepstra as Kaldi computes them with snip_edges=false, followed by log power and zero-crossing rate.
// Noise and reverberation can be taken out of the mel energies first.
#pragma once

#include "pyasr/base/view.h"
#include "pyasr/features/spectrum.h"
#include "pyasr/features/suppression.h"

namespace pyasr {

struct MfccOptions : SuppressionOptions {
  int rate = 16000;             // samples a second
  double frame_length = 0.025;  // seconds
  double frame_shift = 0.01;    // seconds; frame t is centred on (t + 0.5) * frame_shift
  int cepstra = 13;             // c0 included
  int mel_bands = 23;
  double low_frequency = 20;  // Hz
  double high_frequency = 0;  // Hz; zero or less counts down from half the rate
  double preemphasis = 0.97;
  double lifter = 22;  // zero for none
  // Every energy gets what white noise of this variance, in 16-bit steps, would add on average. It does the job of
  // dither with no random numbers. The default is the noise of a dithered 16-bit recording.
  double noise_floor = 0.25;
};

class Mfcc {
 public:
  explicit Mfcc(const MfccOptions& options);

  int dim() const { return cepstra_ + 2; }
  int64_t frames(int64_t samples) const { return (samples + shift_ / 2) / shift_; }
  // Samples lie in -1..1. The result is frames(samples.size) rows of dim() values.
  std::vector<float> compute(Span<const float> samples) const;
  // What the cepstra are made of: a row of compressed mel energies for each frame.
  std::vector<float> mel_levels(Span<const float> samples) const;

 private:
  struct Band {
    int first_bin = 0;
    std::vector<float> weights;
    float floor = 0;
  };
  struct Levels {
    FrameLanes power;
    FrameLanes crossing_rate;
  };

  // [band][frame], with kFrameLanes spare values in each band. Fills the last two columns of `rows`, if it has any.
  std::vector<float> band_levels(Span<const float> samples, Matrix<float> rows) const;
  void make_bands(const MfccOptions& options);
  void make_cosine_transform(double lifter);
  void cut_frames(Span<const float> samples, int64_t first_frame, FrameLanes* signal) const;
  Levels remove_offset(FrameLanes* signal) const;
  void emphasize_and_window(FrameLanes* signal) const;
  void cepstra(const float* levels, int64_t stride, FrameLanes* row) const;

  SuppressionOptions suppression_;
  int length_;
  int shift_;
  int cepstra_;
  float preemphasis_;
  float power_floor_;
  PowerSpectrum spectrum_;
  std::vector<float> window_;
  std::vector<Band> bands_;
  std::vector<float> cosine_transform_;  // [band][cepstrum], with the lifter
};

}  // namespace pyasr
