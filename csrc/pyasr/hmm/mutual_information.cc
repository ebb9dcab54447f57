#include "pyasr/hmm/mutual_information.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

constexpr int64_t kPhoneStates = 3;
constexpr float kNegligible = 1e-14F;  // of the largest weight: it is lost in the rounding
constexpr float kFloor = -25;          // below a frame's best score: keeps every sum positive

// Of a move to another state, or 0 if there is none. Staying and moving on weigh 1, so the scores decide durations.
double weight_of(int32_t from, int32_t to, Matrix<const float> bigram) {
  if (to % kPhoneStates != 0) return to == from + 1 ? 1 : 0;
  return from % kPhoneStates == kPhoneStates - 1 ? bigram[from / kPhoneStates][to / kPhoneStates] : 0;
}

class AllPaths {
 public:
  explicit AllPaths(Matrix<const float> bigram)
      : bigram_(bigram), reversed_(bigram.rows * bigram.rows), sums_(bigram.rows), weights_(bigram.rows) {
    for (int64_t phone = 0; phone < bigram.rows; ++phone)
      for (int64_t next = 0; next < bigram.rows; ++next) reversed_[next * bigram.rows + phone] = bigram[phone][next];
  }

  int64_t states() const { return kPhoneStates * bigram_.rows; }
  int64_t column(int64_t state) const { return state; }
  bool allows(int64_t /*state*/, int64_t /*frame*/) const { return true; }

  void forward(const double* from, double* to) {
    for (int64_t phone = 0, s = 0; s < states(); ++phone, s += kPhoneStates) weights_[phone] = from[s + 2];
    sum_rows(bigram_[0]);
    for (int64_t phone = 0, s = 0; s < states(); ++phone, s += kPhoneStates) {
      to[s] = from[s] + scale_ * sums_[phone];
      to[s + 1] = from[s + 1] + from[s];
      to[s + 2] = from[s + 2] + from[s + 1];
    }
  }

  void backward(const double* from, double* to) {
    for (int64_t phone = 0; phone < bigram_.rows; ++phone) weights_[phone] = from[kPhoneStates * phone];
    sum_rows(reversed_.data());
    for (int64_t phone = 0, s = 0; s < states(); ++phone, s += kPhoneStates) {
      to[s] = from[s] + from[s + 1];
      to[s + 1] = from[s + 1] + from[s + 2];
      to[s + 2] = from[s + 2] + scale_ * sums_[phone];
    }
  }

 private:
  // Each phone's row times its weight, in single precision and so over `scale_`.
  void sum_rows(const float* rows) {
    const int64_t phones = bigram_.rows;
    scale_ = std::max(*std::max_element(weights_.begin(), weights_.end()), 1e-300);
    std::fill(sums_.begin(), sums_.end(), 0.F);
    for (int64_t phone = 0; phone < phones; ++phone) {
      const auto weight = static_cast<float>(weights_[phone] / scale_);
      if (weight < kNegligible) continue;
      for (int64_t other = 0; other < phones; ++other) sums_[other] += weight * rows[phone * phones + other];
    }
  }

  Matrix<const float> bigram_;
  std::vector<float> reversed_, sums_;
  std::vector<double> weights_;
  double scale_ = 1;
};

class RightPaths {
 public:
  RightPaths(Span<const int32_t> aligned, Matrix<const float> bigram, int tolerance) {
    for (int64_t frame = 0; frame < aligned.size; ++frame) {
      const int32_t column = aligned[frame], before = frame > 0 ? aligned[frame - 1] : -1;
      if (column != before)
        visits_.push_back({column, frame - tolerance, 0, frame > 0 ? weight_of(before, column, bigram) : 1});
      visits_.back().last = frame + tolerance;
    }
  }

  int64_t states() const { return static_cast<int64_t>(visits_.size()); }
  int64_t column(int64_t state) const { return visits_[state].column; }
  bool allows(int64_t state, int64_t frame) const {
    return frame >= visits_[state].first && frame <= visits_[state].last;
  }

  void forward(const double* from, double* to) const {
    for (int64_t s = 0; s < states(); ++s) to[s] = from[s] + (s > 0 ? visits_[s].weight * from[s - 1] : 0);
  }

  void backward(const double* from, double* to) const {
    for (int64_t s = 0; s < states(); ++s)
      to[s] = from[s] + (s + 1 < states() ? visits_[s + 1].weight * from[s + 1] : 0);
  }

 private:
  struct Visit {
    int64_t column, first, last;
    double weight;  // of entering it
  };
  std::vector<Visit> visits_;
};

double normalize(double* values, int64_t count) {
  const double sum = std::max(std::accumulate(values, values + count, 0.0), 1e-300);
  std::transform(values, values + count, values, [scale = 1 / sum](double value) { return value * scale; });
  return sum;
}

// Adds `sign` times the posteriors to the gradient, and returns the logarithm of the paths' sum.
template <class Paths>
double add_posteriors(Paths paths, Matrix<const float> likelihoods, float sign, Matrix<float> gradient) {
  const int64_t states = paths.states();
  const auto emit = [&](int64_t frame, double* values) {
    for (int64_t s = 0; s < states; ++s) values[s] *= paths.allows(s, frame) ? likelihoods[frame][paths.column(s)] : 0;
  };
  std::vector<double> forward(likelihoods.rows * states, 1), later(states, 1), now(states);
  double total = 0;
  for (int64_t frame = 0; frame < likelihoods.rows; ++frame) {
    double* own = &forward[frame * states];
    if (frame > 0) paths.forward(own - states, own);
    emit(frame, own);
    total += std::log(normalize(own, states));
  }
  for (int64_t frame = likelihoods.rows - 1; frame >= 0; --frame) {
    double* own = &forward[frame * states];
    for (int64_t s = 0; s < states; ++s) own[s] *= later[s];
    normalize(own, states);
    for (int64_t s = 0; s < states; ++s) gradient[frame][paths.column(s)] += sign * static_cast<float>(own[s]);
    emit(frame, later.data());
    paths.backward(later.data(), now.data());
    normalize(now.data(), states);
    later.swap(now);
  }
  return total;
}

}  // namespace

double mutual_information(Matrix<const float> scores, Span<const int32_t> aligned, Matrix<const float> bigram,
                          int tolerance, Matrix<float> gradient) {
  require(bigram.rows > 0 && bigram.rows == bigram.cols && scores.cols == kPhoneStates * bigram.rows,
          "the scores must have three columns for each phone of the bigram");
  require(aligned.size == scores.rows && all_within(aligned, 0, scores.cols) && tolerance >= 0,
          "each frame must be aligned to a column");
  require(gradient.rows == scores.rows && gradient.cols == scores.cols, "the gradient must have the scores' shape");
  std::vector<float> values(scores.rows * scores.cols);
  for (int64_t frame = 0; frame < scores.rows; ++frame) {
    const float* row = scores[frame];
    const float best = *std::max_element(row, row + scores.cols);
    for (int64_t s = 0; s < scores.cols; ++s)
      values[frame * scores.cols + s] = std::exp(std::max(row[s] - best, kFloor));
  }
  std::fill(gradient.flat().begin(), gradient.flat().end(), 0.F);
  // A right path that is none of all paths would let the objective grow without bound, so such a move starts afresh.
  double total = 0;
  for (int64_t first = 0, end = 1; first < scores.rows; first = end++) {
    while (end < scores.rows &&
           (aligned[end] == aligned[end - 1] || weight_of(aligned[end - 1], aligned[end], bigram) > 0))
      ++end;
    const Matrix<const float> likelihoods{&values[first * scores.cols], end - first, scores.cols};
    const Matrix<float> own{gradient[first], end - first, scores.cols};
    total -= add_posteriors(AllPaths(bigram), likelihoods, 1, own);
    total += add_posteriors(RightPaths({&aligned[first], end - first}, bigram, tolerance), likelihoods, -1, own);
  }
  return total;
}

}  // namespace pyasr
