// Where the spaces go among the pieces of a draft. The search decides each once and for all; this weighs them anew.
#pragma once

#include <array>

#include "pyasr/lm/word_model.h"

namespace pyasr {

// A logistic regression's inputs for one gap, or its weights.
enum SpaceFeature : uint8_t { kBias, kSearched, kPause, kWordOdds, kEndOdds, kStartOdds, kSpaceFeatures };
using SpaceRow = std::array<double, kSpaceFeatures>;

// Models of the formats 1 to 4 record no weights and open with these, so they must not change.
inline constexpr SpaceRow kSpacesWithNetwork = {-0.08, 1.08, -0.35, 0.3, 0.2, 0.28};
inline constexpr SpaceRow kSpacesWithoutNetwork = {-0.93, 0.9, 1.36, 0.39, 0, 0};

struct HeardPiece {
  double begins_word;  // the search's own chance of that
  double first_frame, end_frame;
};

// A row for each gap. `word_edges` has no rows, or for each frame a network's log odds that a word starts and ends.
std::vector<SpaceRow> space_features(const WordModel& words, const std::vector<std::string>& pieces,
                                     Span<const HeardPiece> heard, Matrix<const float> word_edges);

// The log odds of a space in each gap.
std::vector<double> space_odds(const WordModel& words, const std::vector<std::string>& pieces,
                               Span<const SpaceRow> features, const SpaceRow& weights);

}  // namespace pyasr
