// What the public steps do with their arguments before the core sees them.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/gmm/mixtures.h"
#include "pyasr/mixtures.h"

namespace pyasr::steps {

inline constexpr float kLargest = 1e15F;  // whose square is still finite

inline void demand(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

// Throws InputError unless they are whole rows of values from `lowest` to kLargest.
Matrix<const float> checked(const Frames& frames, const std::string& name, float lowest = -kLargest);

// The Gaussians of each mixture in turn. Throws InputError for any that make no sense.
struct FlatMixtures {
  explicit FlatMixtures(const std::vector<Mixture>& mixtures);

  Mixtures compiled() const;
  // Throws InputError unless the features fit the Gaussians.
  Matrix<const float> checked_features(const Frames& features) const;

  Frames means, variances;
  std::vector<float> weights;
  std::vector<int32_t> starts = {0};
};

}  // namespace pyasr::steps
