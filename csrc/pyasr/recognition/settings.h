// The settings of recognition. Python has them in `_core.decoder`, so they have its precision.
#pragma once

#include <cstdint>

namespace pyasr::recognition {

inline constexpr double kLmWeight = 13;
inline constexpr double kBeam = 19;  // in units of the language model's log probabilities
inline constexpr int32_t kMaxActive = 5000;
inline constexpr double kSilenceProbability = 0.3;
inline constexpr double kWordBeamShare = 0.45;
// For a language that the model has heard: in another, right paths often fit badly.
inline constexpr double kAcousticLookahead = 4;

// Shares of the beam and of the active states: for the first pass, and for pieces of words beside a network. A piece's
// cost is soon paid, and the network soon tells it from the others.
inline constexpr double kFirstBeamShare = 0.7, kFirstActiveShare = 0.15;
inline constexpr double kPiecesBeamShare = 0.7, kPiecesActiveShare = 0.3;
inline constexpr double kSecondsToAdapt = 300, kSecondsToAdaptBesideNetwork = 120;  // of each speaker

inline constexpr double kPhoneBonus = 1.65;  // for the pieces of the formats 1 to 3, which record none
inline constexpr int32_t kMostBonuses = 6;   // phones of a piece

inline constexpr double kLeastOverlap = 0.1;     // of a lexicon and a language model, as a share of the smaller
inline constexpr double kRareQuantile = 0.1;     // a word that the language model lacks is half as likely as this one,
inline constexpr double kMostMissingMass = 0.1;  // unless all such words together would take more probability

inline constexpr double kLongestWhole = 30;  // seconds; longer audio is cut
inline constexpr double kShortestPiece = 4, kLongestPiece = 15;
// In seconds: the narrow window finds a pause's middle, and the wide one prefers long pauses.
inline constexpr double kNarrowPause = 0.15, kWidePause = 0.4;
// A piece has no speech if its level varies less than the first, and is further below the loud ones than the second.
inline constexpr double kSteadyDecibels = 5, kQuietDecibels = 15;

}  // namespace pyasr::recognition
