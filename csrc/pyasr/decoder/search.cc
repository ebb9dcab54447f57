#include "pyasr/decoder/search.h"

namespace pyasr {
namespace {

using Link = SearchSpace::Link;

constexpr float kLowest = std::numeric_limits<float>::lowest();  // a threshold that only impossible paths miss
constexpr int32_t kNothingEnded = SearchSpace::kSilenceEntry - 1;
constexpr int kHistogramBins = 256;
constexpr float kWidestBin = 4;
constexpr float kWidening = 1.05F;  // a frame's new tokens get the last frame's width, and this much slack

// Written as two selections, so that it compiles without a branch.
inline void take_better(float& score, int32_t& trace, float other_score, int32_t other_trace) {
  trace ^= (trace ^ other_trace) & -static_cast<int32_t>(other_score > score);
  score = std::max(score, other_score);
}

}  // namespace

Search::Search(const Network& network, const SearchOptions& options)
    : network_(network), options_(options), space_(network, options) {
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
  threshold_ = kLowest;
  width_ = options_.beam;
  recombine(junctions_, {0, space_.origin(), Traceback::kBeginning, kNothingEnded});
}

// Live tokens move first. That gives the frame's best score, so that most paths into a new HMM are refused
// before they cost a token.
void Search::step(Scorer& scorer) {
  advance_tokens(scorer);
  if (best_ == kLogZero) threshold_ = kLowest;  // every live state had to leave its HMM
  admission_ = std::max(best_ - width_, kLowest);
  for (const Passage& exit : exits_) follow(exit, scorer);
  cross_words(scorer);
  ++frame_;
  prune();
  reclaim_memory();
}

Hypothesis Search::end() {
  Hypothesis best = best_complete();
  return best.complete ? best : best_partial();
}

inline Search::Passage Search::exit_of(const Token& token) const {
  const Hmms& hmms = network_.hmms();
  Passage exit{token.scores[2] + hmms.transition(token.distributions[2], kNext), token.place, token.traces[2], 0};
  take_better(exit.score, exit.trace, token.scores[1] + hmms.transition(token.distributions[1], kSkip),
              token.traces[1]);
  return exit;
}

void Search::advance_tokens(Scorer& scorer) {
  static_assert(kStates == 3);
  const Hmms& hmms = network_.hmms();
  const float threshold = threshold_, shift = shift_;
  float best = kLogZero;
  exits_.resize(tokens_.size());
  size_t exits = 0, live = tokens_.size();
  for (size_t index = 0; index < live;) {
    Token& token = tokens_[index];
    if (!(token.peak() >= threshold)) {
      space_.slot(tokens_[--live].place) = static_cast<int32_t>(index);
      space_.slot(token.place) = SearchSpace::kIdle;
      token = tokens_[live];
      continue;
    }
    exits_[exits] = exit_of(token);
    exits += std::max(token.scores[1], token.scores[2]) >= threshold && exits_[exits].score > kLogZero;

    const auto [d0, d1, d2] = token.distributions;
    const auto [s0, s1, s2] = token.scores;
    float into1 = s1 + hmms.transition(d1, kLoop), into2 = s2 + hmms.transition(d2, kLoop);
    take_better(into2, token.traces[2], s1 + hmms.transition(d1, kNext), token.traces[1]);
    take_better(into2, token.traces[2], s0 + hmms.transition(d0, kSkip), token.traces[0]);
    take_better(into1, token.traces[1], s0 + hmms.transition(d0, kNext), token.traces[0]);
    token.scores = {s0 + hmms.transition(d0, kLoop) + (scorer.score(d0) - shift), into1 + (scorer.score(d1) - shift),
                    into2 + (scorer.score(d2) - shift)};
    best = std::max(best, token.peak());
    ++index;
  }
  tokens_.resize(live);
  exits_.resize(exits);
  best_ = best;
}

void Search::cross_words(Scorer& scorer) {
  float best = kLogZero;
  for (const Passage& junction : junctions_) best = std::max(best, junction.score);
  for (Passage junction : junctions_) {
    space_.slot(junction.place) = SearchSpace::kIdle;
    if (junction.score < best - options_.word_beam) continue;
    if (junction.entry != kNothingEnded) junction.trace = traceback_.add({junction.trace, junction.entry, frame_});
    follow(junction, scorer);
  }
  junctions_.clear();
  for (const Passage& start : starts_) {
    space_.slot(start.place) = SearchSpace::kIdle;
    follow(start, scorer);
  }
  starts_.clear();
}

inline void Search::follow(const Passage& from, Scorer& scorer) {
  if (from.score < threshold_) return;
  for (const Link& link : space_.links(from.place)) {
    const float score = from.score + link.weight;
    if (score < threshold_) break;
    if (link.emits()) {
      const float entered = score + (scorer.score(link.label) - shift_);
      if (entered >= admission_) enter(link, entered, from.trace);
    } else {
      recombine(link.label == Link::kToStart ? starts_ : junctions_, {score, link.place, from.trace, link.entry()});
    }
  }
}

inline void Search::enter(const Link& link, float score, int32_t trace) {
  int32_t& slot = space_.slot(link.place);
  if (slot == SearchSpace::kIdle) {
    slot = static_cast<int32_t>(tokens_.size());
    const Span<const int32_t> hmm = space_.distributions(link.place);
    tokens_.push_back({{score, kLogZero, kLogZero}, {trace, trace, trace}, {hmm[0], hmm[1], hmm[2]}, link.place});
  } else {
    take_better(tokens_[slot].scores[0], tokens_[slot].traces[0], score, trace);
  }
  best_ = std::max(best_, score);
}

inline void Search::recombine(std::vector<Passage>& passages, const Passage& passage) {
  int32_t& slot = space_.slot(passage.place);
  if (slot == SearchSpace::kIdle) {
    slot = static_cast<int32_t>(passages.size());
    passages.push_back(passage);
  } else if (passage.score > passages[slot].score) {
    passages[slot] = passage;
  }
}

// Only sets the threshold: the next frame drops tokens as it meets them.
void Search::prune() {
  offset_ += shift_;
  shift_ = std::isfinite(best_) ? best_ : 0;
  const bool crowded = tokens_.size() > static_cast<size_t>(options_.max_active) && std::isfinite(best_);
  const float width = crowded ? histogram_width() : width_;
  threshold_ = std::max(best_ - width, kLowest);
  width_ = std::min(options_.beam, width * kWidening + 1);
}

// The narrowest beam, up to width_, that holds max_active tokens.
float Search::histogram_width() const {
  float range = width_;
  if (range > kWidestBin * kHistogramBins) {  // too wide for the bins to resolve
    range = 0;
    for (const Token& token : tokens_) {
      if (std::isfinite(token.peak())) range = std::max(range, best_ - token.peak());
    }
  }
  std::array<int32_t, kHistogramBins + 1> counts{};
  const float scale = kHistogramBins / range;
  for (const Token& token : tokens_) {
    // In this order, std::min also sends a score that is not a number to the last bin.
    ++counts[static_cast<int>(std::min(float{kHistogramBins}, (best_ - token.peak()) * scale))];
  }
  for (int32_t bin = 0, total = 0; bin < kHistogramBins; ++bin) {
    total += counts[bin];
    if (total >= options_.max_active) return std::min(width_, static_cast<float>(bin + 1) / scale);
  }
  return width_;
}

void Search::reclaim_memory() {
  if (traceback_.is_full()) {
    traceback_.collect([&](auto visit) {
      for (Token& token : tokens_) std::for_each(token.traces.begin(), token.traces.end(), visit);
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
    const Passage exit = exit_of(token);
    if (!(exit.score > kLogZero)) continue;
    for (const Link& link : space_.links(exit.place)) {
      if (!link.emits()) recombine(junctions_, {exit.score + link.weight, link.place, exit.trace, link.entry()});
    }
  }
  Passage best{kLogZero, 0, 0, 0};
  for (Passage junction : junctions_) {
    junction.score += space_.final_weight(junction.place);
    if (junction.score > best.score) best = junction;
  }
  if (best.score == kLogZero) return {};
  if (best.entry != kNothingEnded) best.trace = traceback_.add({best.trace, best.entry, frame_});
  return trace_back(best.trace, best.score, true);
}

// An unfinished word counts if no other word begins that way.
Hypothesis Search::best_partial() {
  Passage best{kLogZero, 0, 0, 0};
  for (const Token& token : tokens_) {
    for (int state = 0; state < kStates; ++state) {
      if (token.scores[state] > best.score) best = {token.scores[state], token.place, token.traces[state], 0};
    }
  }
  if (best.score == kLogZero) return {};
  const int32_t entry = space_.certain_entry(best.place);
  if (entry != Network::kNone) best.trace = traceback_.add({best.trace, entry, frame_});
  return trace_back(best.trace, best.score, false);
}

Hypothesis Search::trace_back(int32_t trace, float score, bool complete) const {
  Hypothesis hypothesis{{}, offset_ + score, complete};
  for (; trace != Traceback::kBeginning; trace = traceback_[trace].previous) {
    const Traceback::Trace& ended = traceback_[trace];
    if (ended.entry == SearchSpace::kSilenceEntry) continue;
    const Network::Entry& entry = network_.entry(ended.entry);
    hypothesis.words.push_back({entry.word, entry.variant, traceback_[ended.previous].end_frame, ended.end_frame});
  }
  std::reverse(hypothesis.words.begin(), hypothesis.words.end());
  return hypothesis;
}

}  // namespace pyasr
