#include "pyasr/hmm/forward_backward.h"

#include <algorithm>
#include <cmath>

namespace pyasr {
namespace {

using States = std::array<double, kStates>;

// Probabilities, rescaled each frame: one exponential a state instead of one for each arc.
class Trellis {
 public:
  Trellis(const Graph& graph, const Pruning& pruning, const Softening& softening)
      : graph_(graph), pruning_(pruning), softening_(softening), moves_(graph.size()), entry_(graph.size()) {
    for (int32_t n = 0; n < graph.size(); ++n) {
      for (int state = 0; state < kStates; ++state) {
        for (int move = 0; move < kMoves; ++move) moves_[n][state][move] = probability(graph[n].moves[state][move]);
      }
    }
  }

  double forward(Scorer& scorer) {
    double total = 0;
    for (int64_t frame = 0; frame < scorer.frames(); ++frame) {
      scorer.seek(frame);
      total += extend(scorer, scorer.frames() - frame - 1);
      if (!(total > kLogZero)) return kLogZero;
    }
    if (rows_.empty()) return kLogZero;
    const Row& row = rows_.back();
    for (int32_t n = row.first; n < row.end; ++n)
      ending_ += leaving(n, cell(row, n)) * probability(graph_[n].final_weight);
    return std::isnormal(ending_) ? total + std::log(ending_) : kLogZero;
  }

  void backward(int32_t first_frame, Occupancy& occupancy) {
    std::vector<States> next;  // the following frame's emission times its backward probability
    std::vector<States> current;
    for (auto frame = static_cast<int32_t>(rows_.size()) - 1; frame >= 0; --frame) {
      const Row& row = rows_[frame];
      const size_t first_entry = occupancy.frames.size();
      current.assign(row.end - row.first, States{});
      for (int32_t n = row.first; n < row.end; ++n) {
        const Cell& here = cell(row, n);
        if (here.forward == States{}) continue;
        const std::array<double, kStates + 2> onward = continuations(frame, n, next);
        for (int state = 0; state < kStates; ++state) {
          const int32_t distribution = graph_[n].hmm[state];
          double backward = 0;
          for (int move = 0; move < kMoves; ++move) {
            const double way = moves_[n][state][move] * onward[state + move];
            occupancy.moves[distribution * kMoves + move] += here.forward[state] * way;
            backward += way;
          }
          current[n - row.first][state] = backward * here.emission[state];
          record(first_frame + frame, distribution, here.forward[state] * backward, first_entry, occupancy);
        }
      }
      std::swap(next, current);
    }
  }

 private:
  struct Cell {
    States forward{}, emission{};
  };
  struct Row {
    int32_t first, end;
    int64_t offset;  // where node 0 would be among the cells
  };

  double probability(double weight) const { return weight == 0 ? 1 : std::exp(softening_.scale * weight); }
  Cell& cell(const Row& row, int32_t node) { return cells_[row.offset + node]; }
  double leaving(int32_t n, const Cell& from) const {
    return from.forward[kStates - 1] * moves_[n][kStates - 1][kNext] +
           from.forward[kStates - 2] * moves_[n][kStates - 2][kSkip];
  }

  // Adds the next frame's row, holding the probability of arriving in each state.
  Row& arrive() {
    Row row{graph_.size(), 0, 0};
    const auto enter = [&](Span<const Graph::Arc> arcs, double mass) {
      for (const Graph::Arc& arc : arcs) {
        entry_[arc.to] += mass * probability(arc.weight);
        row = {std::min(row.first, arc.to), std::max(row.end, arc.to + 1), 0};
      }
    };
    if (rows_.empty()) enter(graph_.entries(), 1);
    const Row last = rows_.empty() ? Row{0, 0, 0} : rows_.back();
    for (int32_t n = last.first; n < last.end; ++n) {
      if (cell(last, n).forward == States{}) continue;
      row = {std::min(row.first, n), std::max(row.end, n + 1), 0};
      if (const double mass = leaving(n, cell(last, n)); mass > 0) enter(graph_.arcs(n), mass);
    }
    row.offset = static_cast<int64_t>(cells_.size()) - row.first;
    cells_.resize(cells_.size() + std::max(row.end - row.first, 0));
    for (int32_t n = row.first; n < row.end; ++n) {
      States& forward = cell(row, n).forward;
      std::swap(forward[0], entry_[n]);
      if (n < last.first || n >= last.end) continue;
      for (int from = 0; from < kStates; ++from) {
        for (int to = from; to < kStates; ++to) forward[to] += cell(last, n).forward[from] * moves_[n][from][to - from];
      }
    }
    return rows_.emplace_back(row);
  }

  template <class Visit>
  void for_each_live(const Row& row, Visit visit) {
    for (int32_t n = row.first; n < row.end; ++n) {
      Cell& here = cell(row, n);
      for (int state = 0; state < kStates; ++state) {
        if (here.forward[state] > 0) visit(graph_[n], state, here.forward[state], here.emission[state]);
      }
    }
  }

  // Returns the log of the factor taken out of this frame.
  double extend(Scorer& scorer, int64_t frames_left) {
    const Row& row = arrive();
    double top = kLogZero;
    for_each_live(row, [&](const Graph::Node& node, int state, double& forward, double& emission) {
      if (pruning_.must_end && node.frames_needed[state] > frames_left) {
        forward = 0;
        return;
      }
      emission = scorer.score(node.hmm[state]);
      top = std::max(top, emission);
    });
    double best = 0;
    for_each_live(row, [&](const Graph::Node&, int, double& forward, double& emission) {
      emission = probability(emission - top);
      best = std::max(best, forward * emission);
    });
    if (!std::isnormal(best)) return kLogZero;
    const double least = std::max(probability(-pruning_.beam), kSmallestKept);
    for_each_live(row, [&](const Graph::Node&, int, double& forward, double& emission) {
      emission /= best;
      forward *= emission;
      if (forward < least) forward = emission = 0;
    });
    return softening_.scale * top + std::log(best);
  }

  // The backward probability, emission included, of each state of node `n` in the next frame, then of leaving it.
  std::array<double, kStates + 2> continuations(int32_t frame, int32_t n, const std::vector<States>& next) const {
    std::array<double, kStates + 2> onward{};
    if (frame + 1 == static_cast<int32_t>(rows_.size())) {
      onward[kStates] = probability(graph_[n].final_weight) / ending_;
      return onward;
    }
    const Row& row = rows_[frame + 1];
    std::copy_n(next[n - row.first].begin(), kStates, onward.begin());
    for (const Graph::Arc& arc : graph_.arcs(n)) {
      if (arc.to < row.end) onward[kStates] += probability(arc.weight) * next[arc.to - row.first][0];
    }
    return onward;
  }

  void record(int32_t frame, int32_t distribution, double posterior, size_t first_entry, Occupancy& occupancy) const {
    if (!(posterior > softening_.smallest)) return;
    for (size_t i = first_entry; i < occupancy.frames.size(); ++i) {
      if (occupancy.distributions[i] != distribution) continue;
      occupancy.weights[i] += static_cast<float>(posterior);
      return;
    }
    occupancy.frames.push_back(frame);
    occupancy.distributions.push_back(distribution);
    occupancy.weights.push_back(static_cast<float>(posterior));
  }

  static constexpr double kSmallestKept = 1e-200;  // its inverse, the largest backward probability, must not overflow

  const Graph& graph_;
  Pruning pruning_;
  Softening softening_;
  std::vector<std::array<std::array<double, kMoves>, kStates>> moves_;
  std::vector<double> entry_;
  std::vector<Row> rows_;
  std::vector<Cell> cells_;
  double ending_ = 0;
};

}  // namespace

double forward_backward(const Graph& graph, Scorer& scorer, const Pruning& pruning, const Softening& softening,
                        int32_t first_frame, Occupancy& occupancy) {
  require(softening.scale > 0 && std::isfinite(softening.scale), "the scale must be positive");
  Trellis trellis(graph, pruning, softening);
  const double total = trellis.forward(scorer);
  if (total > kLogZero) trellis.backward(first_frame, occupancy);
  return total;
}

}  // namespace pyasr
