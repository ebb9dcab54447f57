// Finding a string of symbols in rows of bins, where it may have been misheard.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// Chances are bytes, of which `levels` gives the values.
struct Bins {
  static constexpr uint16_t kNothing = 0;  // as a symbol

  struct Bin {
    uint8_t alternatives;               // with none, it is a break, which no hit crosses
    uint8_t space_before, space_after;  // the chance of each
  };

  Span<const Bin> bins;
  Span<const uint16_t> symbols;  // each bin's alternatives in turn
  Span<const uint8_t> chances;
  Span<const float> levels;
};

struct Query {
  Matrix<const float> matches;  // [symbol, place]: the chance that what was heard as the symbol is the query's there
  float slip;                   // that a symbol was heard and not said, or said and not heard
  float starts_inside, ends_inside;  // what it counts for if there is no space before it, and after it
};

struct Wanted {
  double least_chance;
  int64_t most;        // hits, but
  double sure_chance;  // all that are so likely are given
};

struct Hit {
  int64_t first, end;  // bins
  double chance;       // that of a sentence is too small for a float
};

// The likeliest that do not overlap, best first.
std::vector<Hit> spot(const Bins& bins, const Query& query, const Wanted& wanted);

}  // namespace pyasr
