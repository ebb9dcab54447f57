// A lattice as a row of slots, in each of which symbols compete. The likeliest of each give the fewest errors.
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

struct Rivals {
  static constexpr int32_t kNothing = -1;

  struct Place {
    int32_t slot, symbol;
  };
  // All but the chance are means over the paths that have the symbol there.
  struct Figures {
    float chance, first_frame, end_frame, begins_word;
  };

  std::vector<Place> places;  // by slot, and within it the likeliest first
  std::vector<Figures> figures;
};

// A path's chance is proportional to exp(-scale * cost). In the first round, slot 2i + 1 is that of the best path's
// symbol i, and the others lie between. Each further round starts from the last one's likeliest symbols.
Rivals find_rivals(const Lattice& lattice, const Spellings& spellings, float scale, int32_t rounds);

}  // namespace pyasr
