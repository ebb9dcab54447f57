// One-pass, time-synchronous Viterbi beam search.
#pragma once

#include "pyasr/decoder/sieve.h"
#include "pyasr/decoder/space.h"
#include "pyasr/decoder/unfolding.h"
#include "pyasr/hmm/scorer.h"

namespace pyasr {

struct Hypothesis {
  struct Word {
    int32_t word, variant, first_frame, end_frame;
  };
  std::vector<Word> words;  // without silences
  double score = kLogZero;
  bool complete = false;  // otherwise the best path stops inside a word or a silence
  Lattice lattice;        // with no nodes, unless the options ask for one
};

// For one thread. Reuse it: later utterances find the search space already unfolded.
class Search {
 public:
  Search(const Network& network, const SearchOptions& options);

  // All the scorer's frames.
  Hypothesis decode(Scorer& scorer);

  void begin();
  // Takes in the frame that the scorer is at.
  void step(Scorer& scorer);
  // Only begin() may follow.
  Hypothesis end();

 private:
  // A whole HMM at one place. Scores are relative to offset_, which keeps them precise on long input.
  // A state's estimate is its score plus its acoustic look-ahead, which is a multiple of its last frame's score.
  // So a state near the beam's edge is pruned early if its last frame scored badly.
  struct Token {
    StatePaths paths;
    float estimate;        // the best of its states'
    float exit_lookahead;  // the higher of the two states from which a path can leave
    int32_t place, hmm;

    // Not negative if its estimate or its score reaches the threshold for it.
    float margin(float for_estimate, float for_score) const {
      return std::max(estimate - for_estimate, highest(paths.scores) - for_score);
    }
  };
  // A path between two frames: out of an HMM, or at a junction or start.
  struct Passage {
    float score;
    int32_t place, trace;
    int32_t entry;           // at a junction: what has just ended
    float least = kLogZero;  // out of an HMM: the lowest score whose estimate is within the beam
  };
  struct Entrant {
    float score, estimate;
    int32_t place, trace;
  };

  void advance_tokens(Scorer& scorer);
  void cross_words(Scorer& scorer);
  void follow_all(Span<const Passage> passages, Scorer& scorer);
  void follow(const Passage& from, Scorer& scorer);
  void enter(const Entrant& entrant);
  void recombine(std::vector<Passage>& passages, const Passage& passage);
  void meet_at(Passage& kept, const Passage& other);
  int32_t traced(const Passage& passage);
  void prune();
  float safe_part(float width) const;
  int32_t busy_tokens() const;
  float histogram_width() const;
  void reclaim_memory();
  Hypothesis best_complete();
  Hypothesis best_partial();
  Hypothesis trace_back(int32_t trace, float score, bool complete);

  const Network& network_;
  SearchOptions options_;
  SearchSpace space_;
  Traceback traceback_;
  std::vector<Token> tokens_;
  std::vector<Passage> junctions_, starts_;
  Sieve<Passage> exits_;
  Sieve<Entrant> entrants_;
  int32_t frame_ = 0;
  double offset_ = 0;
  float shift_ = 0;                                // the last frame's best score, taken off this frame's
  float best_ = 0, best_estimate_ = 0;             // in this frame so far
  float threshold_ = 0;                            // for the last frame's estimates
  float link_threshold_ = 0;                       // for its scores, on their way between HMMs
  float admission_ = 0;                            // for a new token in this frame
  float safe_threshold_ = 0, safe_admission_ = 0;  // a score above these is kept, whatever its look-ahead
  float width_ = 0;                                // the beam, as narrowed by max_active
};

}  // namespace pyasr
