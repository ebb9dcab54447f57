// The paths that came near the best one, as a graph.
#pragma once

#include "pyasr/base/view.h"

namespace pyasr {

// Node 0 is the beginning and the last node the end. Arcs lead to higher nodes, and are sorted by where they lead.
struct Lattice {
  static constexpr int32_t kNoWord = -1;

  struct Arc {
    int32_t from, to, word;
  };

  std::vector<int32_t> frames;  // by node
  std::vector<Arc> arcs;
  std::vector<float> costs;  // by arc; those of a path add up to how far it is behind the best

  void check(int64_t words) const {
    const auto nodes = static_cast<int32_t>(frames.size());
    require(nodes > 0 && costs.size() == arcs.size(), "a lattice needs a node, and a cost for each arc");
    int32_t reached = 0;
    for (const Arc& arc : arcs) {
      require(arc.to == reached || arc.to == reached + 1, "arcs must lead to each node in turn");
      require(arc.from >= 0 && arc.from < arc.to && arc.to < nodes, "an arc must lead to a higher node");
      require(frames[arc.from] <= frames[arc.to], "an arc must not lead back in time");
      require(arc.word >= kNoWord && arc.word < words, "an arc has a word that is not known");
      reached = arc.to;
    }
    require(reached == nodes - 1, "arcs must lead to each node in turn");
    for (const float cost : costs) require(cost > kLogZero && cost < -kLogZero, "a cost must be finite");
  }
};

}  // namespace pyasr
