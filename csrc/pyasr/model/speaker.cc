#include "pyasr/model/speaker.h"

#include <cmath>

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

// The energy that parts the louder of two clusters of frames, which is roughly the speech, from the quieter.
double loudness_threshold(Matrix<const float> frames, int column) {
  double threshold = kLogZero;
  for (int pass = 0; pass < 3; ++pass) {
    double sums[2] = {}, counts[2] = {};
    for (int64_t t = 0; t < frames.rows; ++t) {
      const int loud = frames[t][column] >= threshold ? 1 : 0;
      sums[loud] += frames[t][column];
      ++counts[loud];
    }
    const double upper = sums[1] / std::max(counts[1], 1.0), lower = sums[0] / std::max(counts[0], 1.0);
    threshold = pass == 0 ? upper : (upper + lower) / 2;
  }
  return threshold;
}

// The frames less the mean of each piece's louder ones.
Frames normalized(Matrix<const float> frames, Span<const int64_t> starts, int energy_column) {
  std::vector<double> sums(frames.cols);
  double count = 0;
  for (int64_t piece = 0; piece + 1 < starts.size; ++piece) {
    const double threshold = loudness_threshold(frames.slice(starts[piece], starts[piece + 1]), energy_column);
    for (int64_t t = starts[piece]; t < starts[piece + 1]; ++t) {
      if (frames[t][energy_column] < threshold) continue;
      for (int64_t d = 0; d < frames.cols; ++d) sums[d] += frames[t][d];
      ++count;
    }
  }
  Frames result = copy_of(frames);
  for (int64_t t = 0; t < frames.rows; ++t) {
    for (int64_t d = 0; d < frames.cols; ++d)
      writable(result)[t][d] -= static_cast<float>(sums[d] / std::max(count, 1.0));
  }
  return result;
}

}  // namespace

Speaker::Speaker(const ModelParts& model, const std::vector<Span<const float>>& pieces, int rate) {
  const MfccFrontEnd& front_end = model.front_end;
  frames_.columns = front_end.dim;
  for (const Span<const float> samples : pieces) {
    check_audio(samples, rate);
    const std::vector<float> cepstra = front_end.mfcc.compute(resample(samples, rate, front_end.options.rate));
    for (size_t at = 0; at < cepstra.size(); at += front_end.mfcc.dim(), ++frames_.rows) {
      frames_.values.insert(frames_.values.end(), &cepstra[at], &cepstra[at] + front_end.dim);
    }
    starts_.push_back(frames_.rows);
  }
  features_ = zeros(frames_.rows, model.projection.rows);
  const Matrix<const float> projection = model.projection.matrix();
  project(view(normalized(view(frames_), starts_, front_end.energy_column)), starts_, model.splice, {&projection, 1},
          std::vector<int32_t>(pieces.size()), writable(features_));
}

Frames Speaker::network_outputs(Matrix<const float> features) const { return zeros(features.rows, 0); }

}  // namespace pyasr
