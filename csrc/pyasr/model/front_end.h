// A model's front end: MFCCs, alone or followed by the reduced states of Whisper's encoder.
#pragma once

#include "pyasr/encoders/reduction.h"
#include "pyasr/features/mfcc.h"
#include "pyasr/model/encoder.h"

namespace pyasr {

inline constexpr int kLowestRate = 1000, kHighestRate = 768000;

struct FrontEnd {
  MfccOptions options;
  Mfcc mfcc;
  int64_t mfcc_columns, dim, energy_column;
  // All three or none:
  std::optional<RecordedEncoder> recorded = {};
  std::shared_ptr<const Encoder> encoder = {};
  std::optional<Reduction> reduction = {};
};

// `name` is the file's, and `weights` is empty if none were given. Throws InputError for a front end that only Python
// has.
FrontEnd read_front_end(const ModelFile& file, const std::string& name, const std::string& weights);

}  // namespace pyasr
