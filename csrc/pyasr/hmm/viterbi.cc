#include "pyasr/hmm/viterbi.h"

#include <algorithm>

namespace pyasr {
namespace {

// A path within one node. Back pointers are kept for each phone left, not for each frame.
struct Path {
  float score = kLogZero;
  int32_t history = -1;
  std::array<int32_t, kStates> frames{};
};

struct Visit {
  int32_t node;
  Path path;
};

struct Cell {
  std::array<Path, kStates> states;
  float entry = kLogZero;
  int32_t entry_history = -1;
};

class Search {
 public:
  Search(const Graph& graph, const Pruning& pruning) : graph_(graph), pruning_(pruning), cells_(graph.size()) {
    for (const Graph::Arc& arc : graph.entries()) enter(arc, 0, -1);
  }

  bool step(Scorer& scorer, int64_t frames_left) {
    float best = kLogZero;
    for (int32_t n = first_; n < end_; ++n) best = std::max(best, advance(n, scorer, frames_left));
    if (!(best > kLogZero)) return false;
    offset_ += best;
    const int32_t first = first_;
    const int32_t end = end_;
    first_ = graph_.size();
    end_ = 0;
    for (int32_t n = first; n < end; ++n) {
      if (prune(n, best)) leave(n, frames_left == 0);
    }
    return true;
  }

  double finish(std::vector<Token>& tokens) const {
    if (final_history_ < 0) return kLogZero;
    const auto before = static_cast<std::ptrdiff_t>(tokens.size());
    for (int32_t at = final_history_; at >= 0; at = visits_[at].path.history) {
      const Graph::Node& node = graph_[visits_[at].node];
      tokens.push_back({node.phone, node.position, node.word, node.variant, visits_[at].path.frames});
    }
    std::reverse(tokens.begin() + before, tokens.end());
    return offset_ + final_score_;
  }

 private:
  void keep(int32_t node) {
    first_ = std::min(first_, node);
    end_ = std::max(end_, node + 1);
  }

  void enter(const Graph::Arc& arc, float score, int32_t history) {
    Cell& cell = cells_[arc.to];
    if (score + arc.weight <= cell.entry) return;
    cell.entry = score + arc.weight;
    cell.entry_history = history;
    keep(arc.to);
  }

  float advance(int32_t n, Scorer& scorer, int64_t frames_left) {
    const Graph::Node& node = graph_[n];
    Cell& cell = cells_[n];
    float best = kLogZero;
    for (int state = kStates - 1; state >= 0; --state) {
      Path& path = cell.states[state];
      path.score += node.moves[state][kLoop];
      for (int from = state - 1; from >= 0; --from) {
        const float score = cell.states[from].score + node.moves[from][state - from];
        if (score > path.score) path = {score, cell.states[from].history, cell.states[from].frames};
      }
      if (state == 0 && cell.entry > path.score) path = {cell.entry, cell.entry_history, {}};
      if (pruning_.must_end && node.frames_needed[state] > frames_left) path.score = kLogZero;
      if (path.score == kLogZero) continue;
      path.score += scorer.score(node.hmm[state]);
      ++path.frames[state];
      best = std::max(best, path.score);
    }
    cell.entry = kLogZero;
    return best;
  }

  // Scores stay relative to the frame's best, so that single precision lasts for hours.
  bool prune(int32_t n, float best) {
    bool alive = false;
    for (Path& path : cells_[n].states) {
      path.score = path.score - best >= -pruning_.beam ? path.score - best : kLogZero;
      alive = alive || path.score > kLogZero;
    }
    if (alive) keep(n);
    return alive;
  }

  void leave(int32_t n, bool last_frame) {
    const Graph::Node& node = graph_[n];
    const Path& last = cells_[n].states[kStates - 1];
    const Path& skipper = cells_[n].states[kStates - 2];
    const float by_last = last.score + node.moves[kStates - 1][kNext];
    const float by_skip = skipper.score + node.moves[kStates - 2][kSkip];
    const float score = std::max(by_last, by_skip);
    if (score == kLogZero) return;
    const auto history = static_cast<int32_t>(visits_.size());
    visits_.push_back({n, by_last >= by_skip ? last : skipper});
    for (const Graph::Arc& arc : graph_.arcs(n)) enter(arc, score, history);
    if (last_frame && score + node.final_weight > final_score_) {
      final_score_ = score + node.final_weight;
      final_history_ = history;
    }
  }

  const Graph& graph_;
  Pruning pruning_;
  std::vector<Cell> cells_;
  std::vector<Visit> visits_;
  int32_t first_ = std::numeric_limits<int32_t>::max(), end_ = 0;  // the nodes that may be active
  double offset_ = 0;
  float final_score_ = kLogZero;
  int32_t final_history_ = -1;
};

}  // namespace

double viterbi(const Graph& graph, Scorer& scorer, const Pruning& pruning, std::vector<Token>& tokens) {
  Search search(graph, pruning);
  for (int64_t frame = 0; frame < scorer.frames(); ++frame) {
    scorer.seek(frame);
    if (!search.step(scorer, scorer.frames() - frame - 1)) return kLogZero;
  }
  return search.finish(tokens);
}

}  // namespace pyasr
