// Public. Clustering contexts with a decision tree.
#pragma once

#include <limits>
#include <map>

#include "pyasr/model.h"

namespace pyasr {

// Up to eight values from 0 to 65,535 that describe a frame, such as its phone, its state and their neighbours.
using Context = std::vector<int32_t>;

enum class SplitCriterion : uint8_t {
  kLikelihood,  // of the frames, under one diagonal Gaussian for each leaf
  kEntropy,     // of each leaf's weights over shared Gaussians, times its count
};

// Empty statistics are those of no speech, and add to those of either criterion.
struct TreeStatistics {
  SplitCriterion criterion = SplitCriterion::kLikelihood;
  // For likelihood, a row is the count of frames, their sums and their squares. For entropy, it is the sums alone.
  std::map<Context, std::vector<double>> rows;

  TreeStatistics& operator+=(const TreeStatistics& other);
};

// Whether context[position] is one of the values.
struct Question {
  int32_t position = 0;
  std::vector<int32_t> values;
};

// Growth ends when no split is left that keeps to all three.
struct StoppingRule {
  int64_t max_splits = std::numeric_limits<int64_t>::max();
  double min_count = 1;  // frames on each side of a split
  double min_gain = 0;   // which a split must exceed
};

struct DecisionTree {
  struct Node {
    int32_t question = -1;  // which a leaf lacks, as it does the two nodes below
    int32_t yes = -1, no = -1;
    int32_t leaf = -1;  // leaves are numbered from 0, in the order of their nodes
    double gain = 0;    // of the split
  };

  std::vector<Question> questions;
  std::vector<Node> nodes;  // 0 is the root, and split i made the nodes 2i + 1 and 2i + 2

  // Of any context, seen or not.
  int32_t leaf(const Context& context) const;
};

// There is a context for each frame. For likelihood, the frames are features; for entropy, posteriors of Gaussians.
TreeStatistics tree_statistics(const Frames& frames, const std::vector<Context>& contexts,
                               SplitCriterion criterion = SplitCriterion::kLikelihood);

// Makes the split that gains most, again and again. Of questions that cut alike, the first wins.
DecisionTree grow_tree(const TreeStatistics& statistics, const std::vector<Question>& questions,
                       const StoppingRule& rule = {});

}  // namespace pyasr
