#include "pyasr/gmm/projection.h"

#include <algorithm>

#include "pyasr/simd/buffer.h"
#include "pyasr/simd/denormals.h"
#include "pyasr/simd/dispatch.h"

namespace pyasr {
namespace {

// Neighbouring frames are neighbours in memory, so the spliced matrix is the features read with overlapping rows.
class Projector {
 public:
  Projector(int64_t dim, int64_t context, int64_t out_dim)
      : context_(context),
        depth_((2 * context + 1) * dim),
        step_(simd::padded(out_dim)),
        transposed_((depth_ + 1) * step_, 0.0F),
        edge_((kFramesAtOnce + 2 * context) * dim),
        products_(kFramesAtOnce * step_) {}

  void set_transform(Matrix<const float> transform) {
    for (int64_t k = 0; k <= depth_; ++k) {
      for (int64_t d = 0; d < transform.rows; ++d) transposed_[k * step_ + d] = transform[d][k];
    }
  }

  void apply(Matrix<const float> utterance, Matrix<float> out) {
    const float* offset = transposed_.data() + depth_ * step_;
    for (int64_t first = 0; first < utterance.rows; first += kFramesAtOnce) {
      const int64_t count = std::min(kFramesAtOnce, utterance.rows - first);
      kernels_.multiply({{window(utterance, first - context_, first + count + context_), utterance.cols, 1},
                         {transposed_.data(), step_},
                         {products_.data(), step_},
                         {count, depth_, step_},
                         false});
      for (int64_t t = 0; t < count; ++t) {
        for (int64_t d = 0; d < out.cols; ++d) out[first + t][d] = products_[t * step_ + d] + offset[d];
      }
    }
  }

 private:
  static constexpr int64_t kFramesAtOnce = 48;

  // Frames first..last, copied only where they pass an end of the utterance.
  const float* window(Matrix<const float> utterance, int64_t first, int64_t last) {
    if (first >= 0 && last <= utterance.rows) return utterance[first];
    for (int64_t t = first; t < last; ++t) {
      const float* frame = utterance[std::clamp<int64_t>(t, 0, utterance.rows - 1)];
      std::copy_n(frame, utterance.cols, edge_.data() + (t - first) * utterance.cols);
    }
    return edge_.data();
  }

  const simd::Kernels& kernels_ = simd::kernels();
  int64_t context_, depth_, step_;
  simd::Buffer transposed_, edge_, products_;
};

}  // namespace

void project(Matrix<const float> features, Span<const int64_t> starts, int64_t context,
             Span<const Matrix<const float>> transforms, Span<const int32_t> choices, Matrix<float> out) {
  require(is_partition(starts, features.rows), "starts must rise from 0 to the number of frames");
  require(choices.size == starts.size - 1, "there must be a choice of transform for each utterance");
  require(all_within(choices, 0, transforms.size), "an utterance chooses a transform that does not exist");
  require(context >= 0 && context <= std::numeric_limits<int16_t>::max(), "the context is out of range");
  require(out.rows == features.rows, "the output must have a row for each frame");
  for (const Matrix<const float>& transform : transforms) {
    require(transform.rows == out.cols && transform.cols == (2 * context + 1) * features.cols + 1,
            "a transform must have a column for each spliced value, and one for the offset");
  }
  const simd::FlushDenormals flush;
  Projector projector(features.cols, context, out.cols);
  for (int64_t u = 0; u < choices.size; ++u) {
    if (u == 0 || choices[u] != choices[u - 1]) projector.set_transform(transforms[choices[u]]);
    projector.apply(features.slice(starts[u], starts[u + 1]), out.slice(starts[u], starts[u + 1]));
  }
}

}  // namespace pyasr
