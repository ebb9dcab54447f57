// A lattice as a row of bins, in each of which symbols compete. The likeliest of each give the fewest errors.
// After Xu, Povey, Mangu and Zhu, Minimum Bayes risk decoding and system combination based on a recursion for edit
// distance.
#pragma once

#include "pyasr/lattice/lattice.h"

namespace pyasr {

// Each word's symbols, such as its letters.
struct Spellings {
  Span<const int32_t> starts, symbols;
  Span<const uint8_t> begins_word;  // a piece may go on with one

  Span<const int32_t> of(int32_t word) const {
    return word == Lattice::kNoWord ? Span<const int32_t>() : symbols.slice(starts[word], starts[word + 1]);
  }
};

struct ConfusionNetwork {
  static constexpr int32_t kNothing = -1;

  struct Place {
    int32_t bin, symbol;
  };
  // All but the chance are means over the paths that have the symbol there.
  struct Figures {
    float chance, first_frame, end_frame, begins_word;
  };

  std::vector<Place> places;  // by bin, and within it the likeliest first
  std::vector<Figures> figures;

  bool leads(size_t row) const { return row == 0 || places[row - 1].bin != places[row].bin; }
  // The rows of the symbols that lead their bins.
  std::vector<size_t> winners() const;
  void check(int64_t symbols) const;
};

// A path's chance is proportional to exp(-scale * cost). In the first round, bin 2i + 1 is that of the best path's
// symbol i, and the others lie between. Each further round starts from the last one's likeliest symbols.
ConfusionNetwork confusion_network(const Lattice& lattice, const Spellings& spellings, float scale, int32_t rounds);

}  // namespace pyasr
