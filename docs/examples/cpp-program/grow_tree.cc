// Finds which neighbours change a vowel, from the statistics of two speakers.
#include <pyasr/tree.h>

#include <cstdio>

int main() {
  enum Phone { kP, kT, kM, kN, kNg };
  const std::vector<pyasr::Context> neighbours = {{kP, kT}, {kT, kM}, {kM, kP}, {kP, kN}};  // left and right
  pyasr::TreeStatistics statistics = pyasr::tree_statistics({4, 1, {0.1F, 2.0F, 0.0F, 2.2F}}, neighbours);
  statistics += pyasr::tree_statistics({4, 1, {-0.2F, 1.9F, 0.2F, 2.1F}}, neighbours);

  const std::vector<pyasr::Question> questions = {{0, {kM, kN, kNg}}, {1, {kM, kN, kNg}}};
  pyasr::StoppingRule rule;
  rule.min_gain = 1;
  const pyasr::DecisionTree tree = pyasr::grow_tree(statistics, questions, rule);
  std::printf("%zu nodes, of which the root asks question %d\n", tree.nodes.size(), tree.nodes[0].question);
  std::printf("leaf %d before m, %d before ng, %d before p\n", tree.leaf({kT, kM}), tree.leaf({kT, kNg}),
              tree.leaf({kT, kP}));
}
// It prints:
// 3 nodes, of which the root asks question 1
// leaf 0 before m, 0 before ng, 1 before p
