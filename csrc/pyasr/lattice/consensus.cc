#include "pyasr/lattice/consensus.h"

#include <algorithm>
#include <cmath>

#include "pyasr/lm/log_sum.h"

namespace pyasr {
namespace {

constexpr int32_t kNothing = ConfusionNetwork::kNothing;
constexpr int32_t kReach = 10;        // bins by which a path may run ahead of its time, or behind
constexpr float kInsertion = 1.001F;  // the cost of a symbol that takes no bin: it had better take an empty one
constexpr double kLeastArc = 1e-5;    // of a chance, for an arc to count
constexpr float kLeastSymbol = 1e-5F;

struct Timed {
  int32_t symbol;
  float middle;  // in frames
};
struct Tally {
  int32_t symbol;
  ConfusionNetwork::Figures sums;
};

// For each arc, its share of the paths into its node. The arcs that hardly any whole path takes get none.
std::vector<float> shares_of(const Lattice& lattice, float scale) {
  const size_t count = lattice.arcs.size();
  std::vector<double> forward(lattice.frames.size(), kLogZero), through(forward.size());
  forward[0] = 0;
  const auto score = [&](size_t a) { return forward[lattice.arcs[a].from] - double{scale} * lattice.costs[a]; };
  for (size_t a = 0; a < count; ++a) forward[lattice.arcs[a].to] = log_sum(forward[lattice.arcs[a].to], score(a));
  std::vector<float> shares(count);
  through.back() = 1;
  for (size_t end = count, first = count; end > 0; end = first) {
    const int32_t node = lattice.arcs[end - 1].to;
    while (first > 0 && lattice.arcs[first - 1].to == node) --first;
    if (through[node] == 0) continue;
    double best = kLogZero, total = 0;
    for (size_t a = first; a < end; ++a) best = std::max(best, score(a));
    const auto kept = [&](size_t a) {
      const double share = std::exp(score(a) - forward[node]);
      return score(a) == best || share * through[node] >= kLeastArc ? share : 0;
    };
    for (size_t a = first; a < end; ++a) total += kept(a);
    for (size_t a = first; a < end; ++a) {
      shares[a] = static_cast<float>(kept(a) / total);
      through[lattice.arcs[a].from] += through[node] * shares[a];
    }
  }
  return shares;
}

// An arc's symbols share its time evenly.
float frame_within(const Lattice& lattice, const Lattice::Arc& arc, float symbols_before, int64_t symbols) {
  const auto first = static_cast<float>(lattice.frames[arc.from]), end = static_cast<float>(lattice.frames[arc.to]);
  return first + (end - first) * symbols_before / static_cast<float>(symbols);
}

std::vector<Timed> best_path(const Lattice& lattice, const Spellings& spellings) {
  std::vector<float> costs(lattice.frames.size(), -kLogZero);
  std::vector<const Lattice::Arc*> into(costs.size());
  costs[0] = 0;
  for (size_t a = 0; a < lattice.arcs.size(); ++a) {
    const Lattice::Arc& arc = lattice.arcs[a];
    if (into[arc.to] != nullptr && !(costs[arc.from] + lattice.costs[a] < costs[arc.to])) continue;
    costs[arc.to] = costs[arc.from] + lattice.costs[a];
    into[arc.to] = &arc;
  }
  std::vector<Timed> path;
  for (const Lattice::Arc* arc = into.back(); arc != nullptr; arc = into[arc->from]) {
    const Span<const int32_t> symbols = spellings.of(arc->word);
    for (int64_t i = symbols.size; i-- > 0;) {
      path.push_back({symbols[i], frame_within(lattice, *arc, static_cast<float>(i) + 0.5F, symbols.size)});
    }
  }
  std::reverse(path.begin(), path.end());
  return path;
}

// Aligns all paths with one row of symbols. A position is a number of bins that a path has filled.
class Round {
 public:
  Round(const Lattice& lattice, const Spellings& spellings, const std::vector<Timed>& row)
      : lattice_(lattice), spellings_(spellings), bins_(2 * row.size() + 1, kNothing), tallies_(bins_.size()) {
    std::vector<float> middles;
    for (const Timed& each : row) {
      bins_[2 * middles.size() + 1] = each.symbol;
      middles.push_back(middles.empty() ? each.middle : std::max(each.middle, middles.back()));
    }
    for (const int32_t frame : lattice.frames) {
      const auto passed = std::upper_bound(middles.begin(), middles.end(), static_cast<float>(frame)) - middles.begin();
      centres_.push_back(2 * static_cast<int32_t>(passed));
    }
    centres_.front() = 0;
    centres_.back() = 2 * static_cast<int32_t>(row.size());
    errors_.resize(kWidth * centres_.size());
    chances_.resize(errors_.size());
  }

  std::vector<std::vector<Tally>> run(const std::vector<float>& shares) {
    const auto last = static_cast<int32_t>(centres_.size()) - 1;
    for (int32_t at = 1; at <= highest(0); ++at) errors_[cell(0, at)] = errors_[cell(0, at - 1)] + left_empty(at);
    for (size_t a = 0; a < shares.size(); ++a) {
      if (shares[a] > 0) go_forward(lattice_.arcs[a], shares[a]);
    }
    chances_[cell(last, highest(last))] = 1;
    for (size_t a = shares.size(); a-- > 0;) {
      if (shares[a] > 0) go_back(lattice_.arcs[a], shares[a]);
    }
    for (int32_t at = highest(0); at > 0; --at) {
      tally(at, kNothing, {chances_[cell(0, at)], 0, 0, 0});
      chances_[cell(0, at - 1)] += chances_[cell(0, at)];
    }
    return std::move(tallies_);
  }

 private:
  enum Move : uint8_t { kStart, kFill, kLeaveEmpty, kInsert };
  static constexpr size_t kWidth = 2 * kReach + 1;

  int32_t lowest(int32_t node) const { return std::max(centres_[node] - kReach, 0); }
  int32_t highest(int32_t node) const { return std::min(centres_[node] + kReach, static_cast<int32_t>(bins_.size())); }
  size_t cell(int32_t node, int32_t at) const { return kWidth * node + (at - lowest(node)); }
  float left_empty(int32_t at) const { return bins_[at - 1] == kNothing ? 0 : 1; }

  // The edit distance along one arc. Leaves the expected errors at its end in row_, and the moves in moves_.
  void align(const Lattice::Arc& arc) {
    const Span<const int32_t> symbols = spellings_.of(arc.word);
    const int32_t first = lowest(arc.from), width = highest(arc.to) - first + 1;
    row_.resize(width);
    moves_.resize((symbols.size + 1) * width);
    for (int32_t i = 0; i < width; ++i) {
      const bool is_known = first + i <= highest(arc.from);
      row_[i] = is_known ? errors_[cell(arc.from, first + i)] : row_[i - 1] + left_empty(first + i);
      moves_[i] = is_known ? kStart : kLeaveEmpty;
    }
    Move* moves = moves_.data();
    for (const int32_t symbol : symbols) {
      moves += width;
      float diagonal = row_[0];
      row_[0] += kInsertion;
      moves[0] = kInsert;
      for (int32_t i = 1; i < width; ++i) {
        const float filled = diagonal + (symbol == bins_[first + i - 1] ? 0.F : 1.F);
        const float inserted = row_[i] + kInsertion, empty = row_[i - 1] + left_empty(first + i);
        diagonal = row_[i];
        row_[i] = std::min({filled, inserted, empty});
        moves[i] = row_[i] == filled ? kFill : row_[i] == empty ? kLeaveEmpty : kInsert;
      }
    }
  }

  void go_forward(const Lattice::Arc& arc, float share) {
    align(arc);
    for (int32_t at = lowest(arc.to); at <= highest(arc.to); ++at) {
      errors_[cell(arc.to, at)] += share * row_[at - lowest(arc.from)];
    }
  }

  void go_back(const Lattice::Arc& arc, float share) {
    align(arc);
    const Span<const int32_t> symbols = spellings_.of(arc.word);
    const int32_t first = lowest(arc.from), width = highest(arc.to) - first + 1;
    for (int32_t end = lowest(arc.to); end <= highest(arc.to); ++end) {
      const float chance = share * chances_[cell(arc.to, end)];
      if (chance == 0) continue;
      int32_t at = end;
      for (int64_t taken = symbols.size; moves_[taken * width + at - first] != kStart;) {
        const Move move = moves_[taken * width + at - first];
        if (move == kLeaveEmpty) tally(at--, kNothing, {chance, 0, 0, 0});
        if (move != kLeaveEmpty) --taken;
        if (move != kFill) continue;
        const auto before = static_cast<float>(taken);
        tally(at--, symbols[taken],
              {chance, chance * frame_within(lattice_, arc, before, symbols.size),
               chance * frame_within(lattice_, arc, before + 1, symbols.size),
               taken == 0 && spellings_.begins_word[arc.word] != 0 ? chance : 0});
      }
      chances_[cell(arc.from, at)] += chance;
    }
  }

  void tally(int32_t at, int32_t symbol, const ConfusionNetwork::Figures& more) {
    std::vector<Tally>& own = tallies_[at - 1];
    auto found = std::find_if(own.begin(), own.end(), [&](const Tally& each) { return each.symbol == symbol; });
    if (found == own.end()) found = own.insert(found, {symbol, {}});
    found->sums.chance += more.chance;
    found->sums.first_frame += more.first_frame;
    found->sums.end_frame += more.end_frame;
    found->sums.begins_word += more.begins_word;
  }

  const Lattice& lattice_;
  const Spellings& spellings_;
  std::vector<int32_t> bins_;
  std::vector<std::vector<Tally>> tallies_;  // by bin
  std::vector<int32_t> centres_;             // by node: the position that its time has
  std::vector<float> errors_, chances_;      // by node and position
  std::vector<float> row_;
  std::vector<Move> moves_;
};

ConfusionNetwork ranked(std::vector<std::vector<Tally>> tallies) {
  ConfusionNetwork confusion;
  for (size_t bin = 0; bin < tallies.size(); ++bin) {
    std::stable_sort(tallies[bin].begin(), tallies[bin].end(),
                     [](const Tally& a, const Tally& b) { return a.sums.chance > b.sums.chance; });
    for (const auto& [symbol, sums] : tallies[bin]) {
      const float chance = sums.chance;
      if (chance < kLeastSymbol) break;
      confusion.places.push_back({static_cast<int32_t>(bin), symbol});
      confusion.figures.push_back(
          {chance, sums.first_frame / chance, sums.end_frame / chance, sums.begins_word / chance});
    }
  }
  return confusion;
}

std::vector<Timed> likeliest(const ConfusionNetwork& confusion) {
  std::vector<Timed> row;
  for (const size_t i : confusion.winners()) {
    row.push_back(
        {confusion.places[i].symbol, (confusion.figures[i].first_frame + confusion.figures[i].end_frame) / 2});
  }
  return row;
}

}  // namespace

std::vector<size_t> ConfusionNetwork::winners() const {
  std::vector<size_t> rows;
  for (size_t row = 0; row < places.size(); ++row) {
    if (leads(row) && places[row].symbol != kNothing) rows.push_back(row);
  }
  return rows;
}

void ConfusionNetwork::check(int64_t symbols) const {
  require(places.size() == figures.size(), "a confusion network needs figures for each place");
  for (size_t row = 0; row < places.size(); ++row) {
    const float chance = figures[row].chance;
    require(places[row].symbol >= kNothing && places[row].symbol < symbols, "a bin has a symbol that is not known");
    require(chance > 0 && std::isfinite(chance) && (leads(row) || chance <= figures[row - 1].chance),
            "the chances in a bin must be positive, and the highest first");
  }
}

ConfusionNetwork confusion_network(const Lattice& lattice, const Spellings& spellings, float scale, int32_t rounds) {
  require(is_partition(spellings.starts, spellings.symbols.size), "starts must rise from 0 to the number of symbols");
  require(spellings.begins_word.size == spellings.starts.size - 1, "begins_word needs one item a word");
  require(all_within(spellings.symbols, 0, std::numeric_limits<int32_t>::max()), "a symbol must not be negative");
  require(scale > 0 && std::isfinite(scale), "the scale must be positive");
  lattice.check(spellings.begins_word.size);
  const std::vector<float> shares = shares_of(lattice, scale);
  const auto is_same = [](const Timed& a, const Timed& b) { return a.symbol == b.symbol; };
  for (std::vector<Timed> row = best_path(lattice, spellings);;) {
    ConfusionNetwork confusion = ranked(Round(lattice, spellings, row).run(shares));
    std::vector<Timed> next = likeliest(confusion);
    if (--rounds <= 0 || std::equal(row.begin(), row.end(), next.begin(), next.end(), is_same)) return confusion;
    row = std::move(next);
  }
}

}  // namespace pyasr
