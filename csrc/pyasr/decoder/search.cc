#include "pyasr/decoder/search.h"

namespace pyasr {
namespace {

using Link = SearchSpace::Link;

constexpr float kLowest = std::numeric_limits<float>::lowest();  // a threshold that only impossible paths miss
constexpr int32_t kNothingEnded = SearchSpace::kSilenceEntry - 1;
constexpr int64_t kPrefetchDistance = 8;
constexpr int64_t kArcsAFrame = 10, kMoreArcs = 2000;  // in a lattice, roughly at most
constexpr int kHistogramBins = 256;
constexpr float kWidestLookaheadBand = 10;  // at the edge of the beam, in units of the language model
constexpr float kWidestBin = 4;
// With the acoustic look-ahead, a frame that has this share of max_active tokens keeps only this share of the beam.
// The beam's edge then serves the frames where it is cheap, which are also those where the right path falls far behind.
constexpr float kBusyShare = 0.2F, kBusyBeamShare = 0.8F;
constexpr float kWidening = 1.05F;  // a frame's new tokens get the last frame's width, and this much slack

StateScores larger(StateScores a, StateScores b) { return a > b ? a : b; }

}  // namespace

Search::Search(const Network& network, const SearchOptions& options)
    : network_(network), options_(options), space_(network, options), traceback_(options.lattice_beam) {
  options.check();
}

Hypothesis Search::decode(Scorer& scorer) {
  require(scorer.distributions() >= network_.hmms().tree().distributions(),
          "the tree names a distribution that has no score");
  begin();
  for (int64_t frame = 0; frame < scorer.frames(); ++frame) {
    scorer.seek(frame);
    step(scorer);
  }
  return end();
}

void Search::begin() {
  for (const Token& token : tokens_) space_.slot(token.place) = SearchSpace::kIdle;
  for (const Passage& junction : junctions_) space_.slot(junction.place) = SearchSpace::kIdle;
  tokens_.clear();
  junctions_.clear();
  traceback_.reset();
  frame_ = 0;
  offset_ = shift_ = 0;
  threshold_ = link_threshold_ = safe_threshold_ = kLowest;
  width_ = options_.beam;
  recombine(junctions_, {0, space_.origin(), Traceback::kBeginning, kNothingEnded});
}

// Live tokens move first. That gives the frame's best score, so that most paths into a new HMM are refused
// before they cost a token.
void Search::step(Scorer& scorer) {
  advance_tokens(scorer);
  admission_ = std::max(best_estimate_ - width_, kLowest);
  safe_admission_ = std::max(best_ - safe_part(width_), kLowest);
  entrants_.clear();
  follow_all(exits_.items(), scorer);
  cross_words(scorer);
  const Span<const Entrant> entrants = entrants_.items();
  for (int64_t i = 0; i < entrants.size; ++i) {
    if (i + 2 * kPrefetchDistance < entrants.size) space_.prefetch_place(entrants[i + 2 * kPrefetchDistance].place);
    enter(entrants[i]);
  }
  ++frame_;
  prune();
  reclaim_memory();
}

Hypothesis Search::end() {
  Hypothesis best = best_complete();
  return best.complete ? best : best_partial();
}

void Search::advance_tokens(Scorer& scorer) {
  const Span<const HmmSteps> steps = network_.models().steps();
  const float threshold = threshold_, shift = shift_, ahead = options_.acoustic_lookahead, safe = safe_threshold_;
  StateScores best = StateScores{} + kLogZero;
  float best_estimate = kLogZero;
  exits_.clear();
  exits_.make_room(tokens_.size());
  size_t live = tokens_.size();
  for (size_t index = 0; index < live;) {
    Token& token = tokens_[index];
    if (!(token.margin(threshold, safe) >= 0)) {
      space_.slot(tokens_[--live].place) = static_cast<int32_t>(index);
      space_.slot(token.place) = SearchSpace::kIdle;
      token = tokens_[live];
      continue;
    }
    __builtin_prefetch(&steps[tokens_[std::min<size_t>(index + kPrefetchDistance, live - 1)].hmm]);
    const HmmSteps& hmm = steps[token.hmm];
    const StateScores emissions = {scorer.score(hmm.distribution(0)), scorer.score(hmm.distribution(1)),
                                   scorer.score(hmm.distribution(2)), 0};
    const StatePaths moved = hmm.move(token.paths);
    const StateScores scores = moved.scores + (emissions - shift);
    const StateScores lookaheads = ahead * larger(emissions, StateScores{} + kLowest);
    const float estimate = highest(scores + lookaheads);
    // A path that cannot stay is kept however low, in case no other survives.
    const float least = std::min(threshold - token.exit_lookahead, safe);
    const bool leaves = estimate == kLogZero || moved.scores[kExit] >= least;
    exits_.offer({moved.scores[kExit], token.place, moved.traces[kExit], 0, least}, leaves);
    token.paths = {scores, moved.traces};
    token.estimate = estimate;
    token.exit_lookahead = std::max(lookaheads[1], lookaheads[2]);
    best = larger(scores, best);
    best_estimate = std::max(best_estimate, estimate);
    ++index;
  }
  tokens_.resize(live);
  best_ = highest(best);
  best_estimate_ = best_estimate;
}

void Search::cross_words(Scorer& scorer) {
  float best = kLogZero;
  for (const Passage& junction : junctions_) best = std::max(best, junction.score);
  size_t kept = 0;
  for (Passage junction : junctions_) {
    space_.slot(junction.place) = SearchSpace::kIdle;
    if (junction.score < best - options_.word_beam) continue;
    junction.trace = traced(junction);
    junctions_[kept++] = junction;
  }
  junctions_.resize(kept);
  follow_all(junctions_, scorer);
  junctions_.clear();
  for (const Passage& start : starts_) space_.slot(start.place) = SearchSpace::kIdle;
  follow_all(starts_, scorer);
  starts_.clear();
}

// A place's links never lead to its own kind of passage, so `passages` stays where it is.
void Search::follow_all(Span<const Passage> passages, Scorer& scorer) {
  for (int64_t i = -2 * kPrefetchDistance; i < passages.size; ++i) {
    const int64_t near = i + kPrefetchDistance, far = near + kPrefetchDistance;
    if (far < passages.size) space_.prefetch_place(passages[far].place);
    if (near >= 0 && near < passages.size) space_.prefetch_links(passages[near].place);
    if (i >= 0) follow(passages[i], scorer);
  }
}

inline void Search::follow(const Passage& from, Scorer& scorer) {
  // Where every live state had to leave its HMM, no way on is refused.
  const float threshold = best_ == kLogZero ? kLowest : std::max(link_threshold_, from.least);
  const float shift = shift_, ahead = options_.acoustic_lookahead, admission = admission_, safe = safe_admission_;
  const Span<const Link> links = space_.links(from.place, threshold - from.score);
  entrants_.make_room(links.size);
  for (const Link& link : links) {
    const float score = from.score + link.weight;
    if (!(score >= threshold)) break;
    if (link.emits()) {
      const float emission = scorer.score(link.label), entered = score + (emission - shift);
      const float estimate = entered + ahead * emission;
      entrants_.offer({entered, estimate, link.place, from.trace}, std::max(estimate - admission, entered - safe) >= 0);
    } else {
      recombine(link.label == Link::kToStart ? starts_ : junctions_, {score, link.place, from.trace, link.entry()});
    }
  }
}

inline void Search::enter(const Entrant& entrant) {
  const float score = entrant.score;
  const StatePaths paths{StateScores{score, kLogZero, kLogZero, kLogZero}, StateTraces{} + entrant.trace};
  best_ = std::max(best_, score);
  best_estimate_ = std::max(best_estimate_, entrant.estimate);
  int32_t& slot = space_.slot(entrant.place);
  if (slot == SearchSpace::kIdle) {
    slot = static_cast<int32_t>(tokens_.size());
    tokens_.emplace_back() = {paths, entrant.estimate, entrant.estimate - score, entrant.place,
                              space_.hmm(entrant.place)};
    return;
  }
  Token& token = tokens_[slot];
  const float lead = score - token.paths.scores[0];
  const int32_t loser = lead > 0 ? token.paths.traces[0] : entrant.trace;
  token.paths.keep_better(paths);
  if (std::abs(lead) < traceback_.beam()) {
    token.paths.traces[0] = traceback_.meet(token.paths.traces[0], loser, std::abs(lead));
  }
  token.estimate = std::max(token.estimate, entrant.estimate);
}

inline void Search::recombine(std::vector<Passage>& passages, const Passage& passage) {
  int32_t& slot = space_.slot(passage.place);
  if (slot == SearchSpace::kIdle) {
    slot = static_cast<int32_t>(passages.size());
    passages.push_back(passage);
  } else if (std::abs(passage.score - passages[slot].score) < traceback_.beam()) {
    meet_at(passages[slot], passage);
  } else if (passage.score > passages[slot].score) {
    passages[slot] = passage;
  }
}

void Search::meet_at(Passage& kept, const Passage& other) {
  Passage loser = other;
  if (loser.score > kept.score) std::swap(kept, loser);
  if (kept.entry != loser.entry) {
    kept.trace = traced(kept);
    kept.entry = kNothingEnded;
    loser.trace = traced(loser);
  }
  kept.trace = traceback_.meet(kept.trace, loser.trace, kept.score - loser.score);
}

// Its trace, with the entry that has just ended.
int32_t Search::traced(const Passage& passage) {
  if (passage.entry == kNothingEnded) return passage.trace;
  return traceback_.end(passage.trace, passage.entry, frame_);
}

// Only sets the threshold: the next frame drops tokens as it meets them.
void Search::prune() {
  offset_ += shift_;
  shift_ = std::isfinite(best_) ? best_ : 0;
  const bool crowded = tokens_.size() > static_cast<size_t>(busy_tokens()) && std::isfinite(best_estimate_);
  const float width = crowded ? histogram_width() : width_;
  threshold_ = std::max(best_estimate_ - width, kLowest);
  link_threshold_ = std::max(best_ - width, kLowest);
  safe_threshold_ = std::max(best_ - safe_part(width), kLowest);
  width_ = std::min(options_.beam, width * kWidening + 1);
}

// The inner part of a beam, in which the look-ahead prunes nothing: even the right path fits some frames badly.
float Search::safe_part(float width) const {
  return std::max(width / 2, width - kWidestLookaheadBand * options_.lm_weight);
}

// Pieces of words are searched with few tokens already, and would only lose by it.
int32_t Search::busy_tokens() const {
  if (options_.acoustic_lookahead == 0 || network_.models().has_joints()) return options_.max_active;
  return static_cast<int32_t>(kBusyShare * static_cast<float>(options_.max_active));
}

// The narrowest beam, up to width_, that holds max_active tokens, or holds a busy frame's and is wide enough for one.
float Search::histogram_width() const {
  float range = width_;
  if (range > kWidestBin * kHistogramBins) {  // too wide for the bins to resolve
    range = 0;
    for (const Token& token : tokens_) {
      if (std::isfinite(token.estimate)) range = std::max(range, best_estimate_ - token.estimate);
    }
  }
  std::array<int32_t, kHistogramBins + 1> counts{};
  const float scale = kHistogramBins / range;
  for (const Token& token : tokens_) {
    // In this order, std::min also sends a score that is not a number to the last bin.
    ++counts[static_cast<int>(std::min(float{kHistogramBins}, (best_estimate_ - token.estimate) * scale))];
  }
  const int32_t busy = busy_tokens();
  for (int32_t bin = 0, total = 0; bin < kHistogramBins; ++bin) {
    total += counts[bin];
    const float width = static_cast<float>(bin + 1) / scale;
    if (total >= (width < kBusyBeamShare * options_.beam ? options_.max_active : busy)) return std::min(width_, width);
  }
  return width_;
}

void Search::reclaim_memory() {
  if (traceback_.is_full()) {
    traceback_.collect([&](auto visit) {
      for (Token& token : tokens_) {
        for (int state = 0; state < kStates; ++state) token.paths.traces[state] = visit(token.paths.traces[state]);
      }
    });
  }
  if (space_.is_full()) {
    std::vector<int32_t> places(tokens_.size());
    for (size_t i = 0; i < places.size(); ++i) places[i] = tokens_[i].place;
    space_.keep_only(places);
    for (size_t i = 0; i < places.size(); ++i) tokens_[i].place = places[i];
  }
}

Hypothesis Search::best_complete() {
  for (const Token& token : tokens_) {
    const StatePaths moved = network_.models().steps()[token.hmm].move(token.paths);
    const Passage exit{moved.scores[kExit], token.place, moved.traces[kExit], 0};
    if (!(exit.score > kLogZero)) continue;
    for (const Link& link : space_.links(exit.place)) {
      if (!link.emits()) recombine(junctions_, {exit.score + link.weight, link.place, exit.trace, link.entry()});
    }
  }
  Passage best{kLogZero, 0, 0, 0};
  for (Passage junction : junctions_) {
    junction.trace = traced(junction);
    junction.score += space_.final_weight(junction.place);
    if (junction.score > best.score) std::swap(best, junction);
    best.trace = traceback_.meet(best.trace, junction.trace, best.score - junction.score);
  }
  if (best.score == kLogZero) return {};
  return trace_back(best.trace, best.score, true);
}

// An unfinished word counts if no other word begins that way.
Hypothesis Search::best_partial() {
  Passage best{kLogZero, 0, 0, 0};
  for (const Token& token : tokens_) {
    for (int state = 0; state < kStates; ++state) {
      if (token.paths.scores[state] > best.score)
        best = {token.paths.scores[state], token.place, token.paths.traces[state], 0};
    }
  }
  if (best.score == kLogZero) return {};
  const int32_t entry = space_.certain_entry(best.place);
  if (entry != Network::kNone) best.trace = traced({best.score, 0, best.trace, entry});
  return trace_back(best.trace, best.score, false);
}

Hypothesis Search::trace_back(int32_t trace, float score, bool complete) {
  Hypothesis hypothesis{{}, offset_ + score, complete, {}};
  if (traceback_.beam() > 0) {
    const int32_t last = traced({score, 0, trace, SearchSpace::kSilenceEntry});
    hypothesis.lattice = unfold(traceback_, last, network_, kArcsAFrame * frame_ + kMoreArcs);
  }
  for (trace = traceback_.last_end(trace); trace != Traceback::kBeginning;) {
    const Traceback::Trace& ended = traceback_[trace];
    trace = traceback_.last_end(ended.previous);
    if (ended.entry == SearchSpace::kSilenceEntry) continue;
    const Network::Entry& entry = network_.entry(ended.entry);
    hypothesis.words.push_back({entry.word, entry.variant, traceback_[trace].end_frame, ended.end_frame});
  }
  std::reverse(hypothesis.words.begin(), hypothesis.words.end());
  return hypothesis;
}

}  // namespace pyasr
