#include "pyasr/timing/edges.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>

#include "pyasr/formats/utf8.h"
#include "pyasr/hmm/hmms.h"
#include "pyasr/timing/spectral_change.h"

namespace pyasr::timing {
namespace {

// Tokens on each side that may share a frame. At 2, a pause before a short word takes the frames of one after it.
constexpr int64_t kNeighbours = 1;
constexpr double kSteady = 0.1;   // the change of a steady sound
constexpr double kSharpness = 3;  // the power of the change, against the prior
constexpr int64_t kReach = 32;    // steps
// In seconds:
constexpr double kSpread = 0.02;      // the deviation of the prior about the model's boundary
constexpr double kOnsetLead = 0.015;  // by which a model hears speech coming after a pause, as its frames look ahead
constexpr double kClosure = 0.015;    // of a pause that go to a stop after it, whose closure cannot be heard
constexpr double kShortest = 0.005;

// Each posterior goes to the nearest token that has its distribution. One that no token near by has, from another
// variant or a pause that the best path lacks, stays where it is.
std::vector<double> expected_frames(Span<const int32_t> stays, Span<const int32_t> distributions,
                                    const Posteriors& all_paths) {
  const int64_t tokens = stays.size / kStates;
  std::vector<int64_t> starts(tokens + 1);
  for (int64_t token = 0; token < tokens; ++token)
    starts[token + 1] = std::accumulate(&stays[token * kStates], &stays[token * kStates] + kStates, starts[token]);
  require(all_within(all_paths.frames, 0, starts.back()), "a posterior's frame is outside the tokens");

  std::vector<double> given(tokens), taken(tokens), lengths(tokens);
  for (int64_t i = 0; i < all_paths.frames.size; ++i) {
    const int64_t frame = all_paths.frames[i];
    const int64_t giver = std::upper_bound(starts.begin(), starts.end(), frame) - starts.begin() - 1;
    const int64_t first = std::max<int64_t>(giver - kNeighbours, 0), last = std::min(giver + kNeighbours, tokens - 1);
    int64_t taker = giver, nearest = std::numeric_limits<int64_t>::max();
    for (int64_t token = first; token <= last; ++token) {
      const int64_t distance = std::max(starts[token] - frame, frame + 1 - starts[token + 1]);
      const Span<const int32_t> own = distributions.slice(token * kStates, (token + 1) * kStates);
      if (distance >= nearest || std::find(own.begin(), own.end(), all_paths.distributions[i]) == own.end()) continue;
      taker = token;
      nearest = distance;
    }
    given[giver] += all_paths.weights[i];
    taken[taker] += all_paths.weights[i];
  }
  for (int64_t token = 0; token < tokens; ++token) {
    const double length = static_cast<double>(starts[token + 1] - starts[token]) - given[token] + taken[token];
    lengths[token] = std::isfinite(length) ? std::max(length, 0.0) : 0;
  }
  return lengths;
}

// The posterior mean of an inner edge, which stays between the middles of its two phones.
double sharpened(Span<const double> edges, int64_t edge, double expected, Span<const double> change) {
  const double lowest = (edges[edge - 1] + edges[edge]) / 2, highest = (edges[edge] + edges[edge + 1]) / 2;
  const int64_t nearest = std::llrint(edges[edge] / kStep);
  double total = 0, moment = 0;
  for (int64_t step = nearest - kReach; step <= nearest + kReach; ++step) {
    const double time = static_cast<double>(step) * kStep, deviation = (time - expected) / kSpread;
    if (time <= lowest || time >= highest) continue;
    const double weight = std::pow(change[std::clamp<int64_t>(step, 0, change.size - 1)] + kSteady, kSharpness) *
                          std::exp(-0.5 * deviation * deviation);
    total += weight;
    moment += weight * time;
  }
  return total > 0 ? moment / total : edges[edge];
}

// The plosives, implosives and clicks of the IPA chart, then the other ways in which lexicons write them.
bool begins_with_stop(const std::string& unit) {
  const std::u32string_view stops = U"pbtdʈɖcɟkɡqɢʔɓɗʄɠʛʘǀǁǃǂgʧʤʦʣʨʥȶȡʡᶑƥƭƙčǰƛˀʼ’";
  return !unit.empty() && stops.find(code_points(unit).front()) != std::u32string_view::npos;
}

}  // namespace

std::vector<double> mean_edges(Span<const int32_t> stays, Span<const int32_t> distributions,
                               const Posteriors& all_paths, double frame_shift, double duration) {
  require(stays.size % kStates == 0 && stays.size == distributions.size &&
              all_within(stays, 0, std::numeric_limits<int32_t>::max()),
          "each state of each token needs a number of frames and a distribution");
  require(all_paths.distributions.size == all_paths.frames.size && all_paths.weights.size == all_paths.frames.size,
          "the posteriors' arrays differ in length");
  std::vector<double> edges = {0};
  for (double length : expected_frames(stays, distributions, all_paths)) edges.push_back(edges.back() + length);
  edges.back() = std::nearbyint(edges.back());
  for (double& edge : edges) edge = std::min(edge * frame_shift, duration);
  return edges;
}

std::vector<double> refined_edges(Span<const double> edges, const std::vector<std::string>& units,
                                  Span<const double> change) {
  require(edges.size == static_cast<int64_t>(units.size()) + 1, "there must be one more edge than there are units");
  require(change.size > 0, "the change is empty");
  constexpr double kLatest = 1e12;  // seconds whose steps can still be counted
  require(std::all_of(edges.begin(), edges.end(), [](double edge) { return std::abs(edge) < kLatest; }),
          "an edge is out of range");
  std::vector<double> moved(edges.begin(), edges.end());
  for (int64_t edge = 1; edge + 1 < edges.size; ++edge) {
    const bool is_onset = units[edge - 1] == "sil";
    moved[edge] = sharpened(edges, edge, edges[edge] + (is_onset ? kOnsetLead : 0), change);
    if (is_onset && begins_with_stop(units[edge]))
      moved[edge] -= std::min(kClosure, (moved[edge] - moved[edge - 1]) / 2);
  }
  return moved;
}

std::vector<double> spaced_edges(Span<const double> edges) {
  std::vector<double> spaced(edges.begin(), edges.end());
  if (edges.size < 3) return spaced;
  const auto gaps = static_cast<double>(edges.size - 1);
  const double gap = std::min(kShortest, (spaced.back() - spaced.front()) / gaps), most = spaced.back() - gaps * gap;
  double slack = spaced.front();
  for (int64_t i = 0; i < edges.size; ++i) {
    const double least = static_cast<double>(i) * gap;
    slack = std::max(slack, edges[i] - least);
    spaced[i] = std::min(slack, most) + least;
  }
  return spaced;
}

}  // namespace pyasr::timing
