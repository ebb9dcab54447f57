#include "pyasr/lattice/spacing.h"

#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

constexpr int64_t kEdgeFrames = 6;  // at each end of a piece: about a phone
constexpr double kPauseFrames = 4;
constexpr double kSurest = 12;  // log odds

enum Edge : uint8_t { kStart, kEnd, kEdges };

// The network's mean odds over the frames at one edge of a piece.
double edge_odds(Matrix<const float> word_edges, const HeardPiece& piece, Edge edge) {
  const auto rows = static_cast<double>(word_edges.rows);
  const int64_t first = std::llrint(std::clamp(piece.first_frame, 0.0, rows - 1));
  const int64_t end = std::llrint(std::clamp(piece.end_frame, 1.0, rows));
  const int64_t count = std::clamp<int64_t>(end - first, 1, kEdgeFrames);
  double sum = 0;
  for (int64_t i = 0; i < count; ++i) sum += word_edges[edge == kStart ? first + i : end - 1 - i][edge];
  return sum / static_cast<double>(count);
}

}  // namespace

std::vector<SpaceRow> space_features(const WordModel& words, const std::vector<std::string>& pieces,
                                     Span<const HeardPiece> heard, Matrix<const float> word_edges) {
  require(static_cast<int64_t>(pieces.size()) == heard.size, "each piece needs a chance and two frames");
  require(word_edges.rows == 0 || word_edges.cols == kEdges, "word_edges needs two columns");
  for (const HeardPiece& piece : heard)
    require(std::isfinite(piece.end_frame - piece.first_frame), "a frame must be finite");
  const std::vector<double> by_words = words.gap_odds(pieces);
  std::vector<SpaceRow> features(by_words.size());
  for (size_t gap = 0; gap < features.size(); ++gap) {
    const HeardPiece &before = heard[gap], &after = heard[gap + 1];
    SpaceRow& row = features[gap];
    row[kBias] = 1;
    row[kSearched] = after.begins_word;
    row[kPause] = std::clamp((after.first_frame - before.end_frame) / kPauseFrames, 0.0, 1.0);
    row[kWordOdds] = std::clamp(by_words[gap], -kSurest, kSurest);
    if (word_edges.rows == 0) continue;
    row[kEndOdds] = edge_odds(word_edges, before, kEnd);
    row[kStartOdds] = edge_odds(word_edges, after, kStart);
  }
  return features;
}

std::vector<double> space_odds(const WordModel& words, const std::vector<std::string>& pieces,
                               Span<const SpaceRow> features, const SpaceRow& weights) {
  require(features.size + 1 == std::max<int64_t>(pieces.size(), 1), "each gap needs a row of features");
  std::vector<double> odds(features.size, kLogZero);
  for (int64_t gap = 0; gap < features.size; ++gap) {
    if (!words.may_start(pieces[gap + 1])) continue;
    odds[gap] = std::inner_product(weights.begin(), weights.end(), features[gap].begin(), 0.0);
  }
  return odds;
}

}  // namespace pyasr
