#include "pyasr/lattice/spotting.h"

#include <algorithm>
#include <map>

#include "pyasr/simd/denormals.h"

namespace pyasr {
namespace {

constexpr int64_t kBinsAPlace = 4, kMoreBins = 8;  // that a hit may take, at most

struct Peak {
  double chance;
  int64_t end, alternatives_end;
};

// The summed chances of all ways to have heard the query's first places, bin by bin.
class Matcher {
 public:
  Matcher(const Bins& bins, const Query& query)
      : bins_(bins), query_(query), length_(query.matches.cols), heard_(length_ + 1), matched_(length_) {}

  // Ways that could add little to such a chance are dropped.
  void look_for(double least_chance) { least_ = least_chance / 10; }

  void reset() {
    std::fill(heard_.begin(), heard_.end(), 0);
    reached_ = 0;
  }

  // Returns the chance that the query ends with this bin, whose alternatives begin at `first`.
  double step(const Bins::Bin& bin, int64_t first) {
    if (bin.alternatives == 0) {
      reset();
      return 0;
    }
    heard_[0] = at_edge(bin.space_before, query_.starts_inside);
    if (length_ > 1) heard_[1] = std::max(heard_[1], heard_[0] * query_.slip);
    const int64_t places = std::min(std::max<int64_t>(reached_, 1) + 1, length_);
    const double skipped = weigh(bin, first, places);
    for (int64_t i = places; i > 0; --i) heard_[i] = heard_[i] * skipped + heard_[i - 1] * matched_[i - 1];
    for (reached_ = 1; reached_ < length_ && (reached_ < places || heard_[reached_] >= least_); ++reached_) {
      heard_[reached_ + 1] = std::max(heard_[reached_ + 1], heard_[reached_] * query_.slip);
    }
    for (; reached_ > 0 && heard_[reached_] < least_; --reached_) heard_[reached_] = 0;
    return heard_[length_] * at_edge(bin.space_after, query_.ends_inside);
  }

  // The same from the end of a hit backwards. Each step returns the chance that the hit starts with its bin.
  void end_here() {
    reset();
    heard_[length_] = 1;
    for (int64_t i = length_ - 1; i > 0; --i) heard_[i] = heard_[i + 1] * query_.slip;
  }

  double step_back(const Bins::Bin& bin, int64_t first) {
    const double skipped = weigh(bin, first, length_);
    const double by_first = matched_[0] * heard_[1];
    for (int64_t i = 1; i <= length_; ++i)
      heard_[i] = heard_[i] * skipped + (i < length_ ? heard_[i + 1] * matched_[i] : 0);
    const double without_first = length_ > 1 ? heard_[1] * query_.slip : 0;
    for (int64_t i = length_ - 1; i > 0; --i) heard_[i] = std::max(heard_[i], heard_[i + 1] * query_.slip);
    return at_edge(bin.space_before, query_.starts_inside) * (by_first + without_first);
  }

 private:
  double at_edge(uint8_t space, double inside) const { return inside + (1 - inside) * bins_.levels[space]; }

  // Fills matched_, and returns the chance that nothing was said in the bin.
  double weigh(const Bins::Bin& bin, int64_t first, int64_t places) {
    std::fill_n(matched_.begin(), places, 0);
    double skipped = 0;
    for (int64_t alternative = first; alternative < first + bin.alternatives; ++alternative) {
      const uint16_t symbol = bins_.symbols[alternative];
      require(symbol < query_.matches.rows, "a bin has a symbol that is not known");
      const double chance = bins_.levels[bins_.chances[alternative]];
      skipped += symbol == Bins::kNothing ? chance : chance * query_.slip;
      if (symbol == Bins::kNothing) continue;
      const float* matches = query_.matches[symbol];
      for (int64_t i = 0; i < places; ++i) matched_[i] += chance * matches[i];
    }
    return skipped;
  }

  const Bins& bins_;
  const Query& query_;
  int64_t length_, reached_ = 0;  // no place after reached_ has any chance
  double least_ = 0;
  std::vector<double> heard_, matched_;
};

// The ends that are likelier than the one before and no less likely than the next: enough of the best.
std::vector<Peak> find_peaks(const Bins& bins, Matcher& matcher, const Wanted& wanted, size_t enough) {
  double least = wanted.least_chance;
  matcher.look_for(least);
  std::vector<Peak> peaks;
  const auto is_better = [](const Peak& a, const Peak& b) {
    return a.chance > b.chance || (a.chance == b.chance && a.end < b.end);
  };
  int64_t first = 0;
  double before = 0;
  bool was_rising = false;
  for (int64_t index = 0; index < bins.bins.size; ++index) {
    const Bins::Bin& bin = bins.bins[index];
    require(first + bin.alternatives <= bins.symbols.size, "the bins have more alternatives than there are symbols");
    const double chance = matcher.step(bin, first);
    if (was_rising && chance <= before && before >= least) {
      peaks.push_back({before, index, first});
      enough += before >= wanted.sure_chance ? 1 : 0;
    }
    if (peaks.size() / 2 > enough) {
      std::nth_element(peaks.begin(), peaks.begin() + static_cast<int64_t>(enough), peaks.end(), is_better);
      least = peaks[enough].chance;
      matcher.look_for(least);
      peaks.resize(enough);
    }
    was_rising = chance > before;
    before = chance;
    first += bin.alternatives;
  }
  std::sort(peaks.begin(), peaks.end(), is_better);
  return peaks;
}

int64_t likeliest_start(const Bins& bins, Matcher& matcher, const Peak& peak, int64_t longest) {
  int64_t best = peak.end - 1, alternatives = peak.alternatives_end;
  double best_chance = 0;
  matcher.end_here();
  for (int64_t start = peak.end - 1; start >= std::max<int64_t>(peak.end - longest, 0); --start) {
    if (bins.bins[start].alternatives == 0) break;
    alternatives -= bins.bins[start].alternatives;
    if (const double chance = matcher.step_back(bins.bins[start], alternatives); chance > best_chance) {
      best = start;
      best_chance = chance;
    }
  }
  return best;
}

}  // namespace

std::vector<Hit> spot(const Bins& bins, const Query& query, const Wanted& wanted) {
  const int64_t length = query.matches.cols;
  require(length > 0, "the query needs a symbol");
  require(bins.chances.size == bins.symbols.size && bins.levels.size == 256, "the bins' parts differ in size");
  require(bins.bins.size == 0 || bins.bins[bins.bins.size - 1].alternatives == 0, "a break must come last");
  require(wanted.least_chance > 0 && wanted.most >= 0, "least_chance must be positive, and most not negative");
  const simd::FlushDenormals flush;
  Matcher matcher(bins, query);
  const int64_t longest = kBinsAPlace * length + kMoreBins;
  std::vector<Hit> hits;
  std::map<int64_t, int64_t> taken;  // the first bin of each hit, by its end
  const auto overlaps = [&](int64_t first, int64_t end) {
    const auto next = taken.upper_bound(first);
    return next != taken.end() && next->second < end;
  };
  // Peaks near a better one are passed over, and a hit has room for no more than this many.
  const auto enough = static_cast<size_t>(std::min(wanted.most, bins.bins.size) * longest);
  for (const Peak& peak : find_peaks(bins, matcher, wanted, enough)) {
    if (static_cast<int64_t>(hits.size()) >= wanted.most && peak.chance < wanted.sure_chance) break;
    if (overlaps(peak.end - 1, peak.end)) continue;
    const int64_t first = likeliest_start(bins, matcher, peak, longest);
    if (const int64_t middle = (first + peak.end) / 2; overlaps(middle, middle + 1)) continue;
    taken.emplace(peak.end, first);
    hits.push_back({first, peak.end, peak.chance});
  }
  return hits;
}

}  // namespace pyasr
