// Two passes of search over one speaker's speech, with the speaker's transform estimated between them.
#pragma once

#include "pyasr/model/scoring.h"
#include "pyasr/model/speaker.h"
#include "pyasr/recognition/grammar.h"
#include "pyasr/timing/adaptation.h"

namespace pyasr::recognition {

// All that is made once for a model and a grammar. Immutable, so threads may share it. The model must outlive it.
class Passes {
 public:
  Passes(const ModelParts& model, Grammar grammar, int32_t language, bool adapt);

  // The words of each of the speaker's pieces.
  std::vector<std::vector<HeardWord>> run(const Speaker& speaker) const;

 private:
  SearchOptions search_options(bool is_first_pass) const;
  void adapt(const Speaker& speaker, Adaptation& adaptation) const;

  const ModelParts& model_;
  Grammar grammar_;
  int32_t language_;
  bool has_network_;
  Scoring gaussians_, sum_;
  std::optional<Mixtures> merged_;  // beside a network, the first pass has one Gaussian for each distribution
  std::shared_ptr<const Network> last_network_, first_network_;  // there is no first unless it adapts
};

}  // namespace pyasr::recognition
