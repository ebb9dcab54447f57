// How the search weighs and prunes paths.
#pragma once

#include <cmath>

#include "pyasr/base/view.h"

namespace pyasr {

// A path's score is its log-likelihoods and transitions, plus lm_weight times the log probabilities of its sentence,
// variants and silences, less word_penalty a word. Beams are in those units.
struct SearchOptions {
  float beam = 156;                  // drop a state this far below the frame's best
  float word_beam = 100;             // drop a word end this far below the frame's best word end
  int32_t max_active = 4000;         // keep about this many HMMs a frame at most
  float lm_weight = 12;              // scales every log probability but the acoustic model's
  float word_penalty = 0;            // higher gives fewer words
  float silence_probability = 0.5F;  // of a silence between two words, or at either end
  int64_t cache_size = 4'000'000;    // links and look-ahead scores to keep; changes speed and memory, never a score
  float lattice_beam = 0;            // keep the paths that are less than this behind the best; with 0, no lattice
  float acoustic_lookahead = 0;      // in pruning, a state's last frame counts this many more times

  void check() const {
    require(beam > 0 && word_beam > 0, "a beam must be positive");
    require(lattice_beam >= 0, "lattice_beam must not be negative");
    require(acoustic_lookahead >= 0 && acoustic_lookahead <= 100, "acoustic_lookahead must be from 0 to 100");
    require(max_active > 0 && cache_size > 0, "max_active and cache_size must be positive");
    require(std::isfinite(lm_weight) && lm_weight >= 0, "lm_weight must be finite and not negative");
    require(std::isfinite(word_penalty), "word_penalty must be finite");
    require(silence_probability >= 0 && silence_probability <= 1, "silence_probability must be from 0 to 1");
  }
};

}  // namespace pyasr
