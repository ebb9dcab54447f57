#include "pyasr/decoder/unfolding.h"

#include <functional>
#include <map>
#include <queue>
#include <unordered_set>
#include <utility>

namespace pyasr {
namespace {

using Reached = std::pair<float, int32_t>;  // a deficit and a trace
using Nearest = std::priority_queue<Reached, std::vector<Reached>, std::greater<>>;

struct Node {
  float deficit;  // of the best path through it
  std::vector<Reached> before;
  int32_t number = 0;
};

// The ends that `trace` stands for, best first, and only one for each history.
std::vector<Reached> ends_behind(const Traceback& traceback, int32_t trace, float allowed) {
  std::vector<Reached> ends;
  std::unordered_set<int32_t> met;
  Nearest waiting;
  for (waiting.emplace(0, trace); !waiting.empty();) {
    auto [deficit, index] = waiting.top();
    waiting.pop();
    for (; traceback[index].is_meeting() && met.insert(index).second; index = traceback[index].previous) {
      const float behind = deficit + traceback[index].deficit;
      if (behind < allowed) waiting.emplace(behind, traceback[index].alternative);
    }
    const Traceback::Trace& end = traceback[index];
    const auto is_alike = [&](const Reached& other) { return traceback[other.second].history == end.history; };
    if (!end.is_meeting() && std::none_of(ends.begin(), ends.end(), is_alike)) ends.emplace_back(deficit, index);
  }
  return ends;
}

}  // namespace

Lattice unfold(const Traceback& traceback, int32_t last, const Network& network, int64_t most_arcs) {
  std::map<int32_t, Node> nodes;  // by trace, which is an order in time
  float beam = traceback.beam();
  int64_t arcs = 0;
  Nearest waiting;
  for (waiting.emplace(0, last); !waiting.empty();) {
    const auto [deficit, trace] = waiting.top();
    waiting.pop();
    if (deficit > 0 && deficit >= beam) break;
    // The best way back from a node adds nothing to its deficit, so every node that is taken is joined to the first.
    if (arcs > most_arcs) beam = std::min(beam, std::nextafter(deficit, beam));
    const auto [place, is_new] = nodes.try_emplace(trace, Node{deficit, {}});
    if (!is_new || trace == Traceback::kBeginning) continue;
    place->second.before = ends_behind(traceback, traceback[trace].previous, beam - deficit);
    for (const auto& [cost, before] : place->second.before) waiting.emplace(deficit + cost, before);
    arcs += static_cast<int64_t>(place->second.before.size());
  }
  Lattice lattice;
  for (auto& [trace, node] : nodes) {
    const Traceback::Trace& end = traceback[trace];
    node.number = static_cast<int32_t>(lattice.frames.size());
    lattice.frames.push_back(end.end_frame);
    const int32_t word = end.entry < 0 ? Lattice::kNoWord : network.entry(end.entry).word;
    for (const auto& [cost, before] : node.before) {
      if (cost > 0 && node.deficit + cost >= beam) continue;
      lattice.arcs.push_back({nodes.at(before).number, node.number, word});
      lattice.costs.push_back(cost);
    }
  }
  return lattice;
}

}  // namespace pyasr
