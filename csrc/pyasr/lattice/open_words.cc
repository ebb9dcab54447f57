#include "pyasr/lattice/open_words.h"

#include <cmath>

#include "pyasr/formats/utf8.h"
#include "pyasr/lm/vocabulary.h"

namespace pyasr {
namespace {

// The model of pieces forgets where a word began. That of whole words does not, so it has a second say.
constexpr double kWordModelWeight = 0.5, kLetterBonus = 0.6;
constexpr size_t kLongestNoWord = 2;  // letters, such as an apostrophe alone
constexpr double kShortestPause = 3;  // frames

// Each letter's first and end frame. Each is a mean over other paths than its neighbour's, so they may overlap or miss
// each other. Here they follow one another, and each letter keeps a frame at least.
std::vector<std::array<int32_t, 2>> frames_in_order(std::vector<HeardPiece> heard) {
  std::vector<std::array<int32_t, 2>> spans;
  for (size_t i = 0; i < heard.size(); ++i) {
    if (i + 1 < heard.size() && heard[i + 1].first_frame - heard[i].end_frame < kShortestPause) {
      heard[i].end_frame = heard[i + 1].first_frame = (heard[i].end_frame + heard[i + 1].first_frame) / 2;
    }
    const int32_t first = std::max<int32_t>(std::lrint(heard[i].first_frame), i == 0 ? 0 : spans.back()[1]);
    spans.push_back({first, std::max<int32_t>(std::lrint(heard[i].end_frame), first + 1)});
  }
  return spans;
}

std::vector<OpenWords::Word> best_words(const WordLattice& words, const std::vector<std::array<int32_t, 2>>& spans) {
  const std::vector<Lattice::Arc>& arcs = words.lattice.arcs;
  std::vector<OpenWords::Word> best;
  auto node = static_cast<int32_t>(words.places.size()) - 1;
  for (size_t a = arcs.size(); a-- > 0;) {
    if (arcs[a].to != node || (a > 0 && arcs[a - 1].to == node)) continue;
    const int32_t first = words.places[arcs[a].from], end = words.places[node];
    if (arcs[a].word != Lattice::kNoWord)
      best.push_back({arcs[a].word, spans[first][0], spans[end - 1][1], first, end});
    node = arcs[a].from;
  }
  std::reverse(best.begin(), best.end());
  return best;
}

}  // namespace

OpenWords open_words(const ConfusionNetwork& confusion, const std::vector<std::string>& letters,
                     Matrix<const float> word_edges, const WordModel& model, const SpaceRow& weights,
                     const SpellingOf& spelling_of) {
  confusion.check(static_cast<int64_t>(letters.size()));
  std::vector<std::string> leading;
  std::vector<HeardPiece> heard;
  for (const size_t row : confusion.winners()) {
    const ConfusionNetwork::Figures& figures = confusion.figures[row];
    leading.push_back(letters[confusion.places[row].symbol]);
    heard.push_back({figures.begins_word, figures.first_frame, figures.end_frame});
  }
  OpenWords found;
  found.space_features = space_features(model, leading, heard, word_edges);
  found.spaces = space_odds(model, leading, found.space_features, weights);

  Vocabulary spellings;  // strings of letters that are written alike are one word
  WordLattice words = word_lattice(confusion, letters, found.spaces, [&](const std::string& text) -> PricedWord {
    const size_t length = code_points(text).size();
    const std::string spelling = spelling_of(text);
    if (spelling.empty() && length <= kLongestNoWord) return {Lattice::kNoWord, 0};
    return {spellings.intern(spelling.empty() ? text : spelling),
            -kWordModelWeight * model.score(text) - kLetterBonus * static_cast<double>(length)};
  });
  found.best = best_words(words, frames_in_order(std::move(heard)));
  found.lattice = std::move(words.lattice);
  found.spellings = spellings.words();
  return found;
}

}  // namespace pyasr
