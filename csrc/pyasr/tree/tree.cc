#include "pyasr/tree/tree.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace pyasr {

Event polyphone(Span<const int32_t> word, int64_t index, int32_t left, int32_t right, int32_t language, int context) {
  Event event;
  event.fill(kUnknown);
  for (int offset = -context; offset <= context; ++offset) {
    const int64_t at = index + offset;
    if (at >= 0 && at < word.size) event[kCentre + offset] = word[at];
    if (at == -1) event[kCentre + offset] = left;
    if (at == word.size) event[kCentre + offset] = right;
  }
  event[kState] = 0;
  event[kPosition] = (index == 0 ? kWordStart : 0) | (index == word.size - 1 ? kWordEnd : 0);
  event[kLanguage] = language;
  return event;
}

Questions::Questions(Span<const int32_t> keys, Matrix<const uint8_t> members)
    : keys_(keys.begin(), keys.end()), members_(members.flat().begin(), members.flat().end()), columns_(members.cols) {
  require(members.rows == keys.size && members.cols > 1, "members needs one row a question and at least two columns");
  require(all_within(keys, 0, kKeys), "a question's key is out of range");
}

Tree::Tree(Matrix<const int32_t> roots, Matrix<const int32_t> nodes, Questions questions)
    : roots_(roots.flat().begin(), roots.flat().end()), questions_(std::move(questions)) {
  require(roots.rows > 0 && roots.cols == kStates, "roots needs one row a phone and one column a state");
  require(nodes.cols == 3, "nodes needs three columns");
  require(all_within(roots.flat(), 0, nodes.rows), "a root is not a node");
  for (int64_t i = 0; i < nodes.rows; ++i) {
    const Node node{nodes[i][0], nodes[i][1], nodes[i][2]};
    if (node.question < 0) {
      require(node.yes >= 0 && node.yes < std::numeric_limits<int32_t>::max(), "a leaf names no distribution");
      distributions_ = std::max(distributions_, node.yes + 1);
    } else {
      require(node.question < questions_.size(), "a node's question is out of range");
      require(std::min(node.yes, node.no) > i && std::max(node.yes, node.no) < nodes.rows,
              "a node's children must come after it");
      const int32_t key = questions_.key(node.question);
      if (key < kState) context_ = std::max(context_, std::abs(key - kCentre));
    }
    nodes_.push_back(node);
  }
}

int32_t Tree::leaf(const Event& event) const {
  int32_t at = roots_[event[kCentre] * kStates + event[kState]];
  while (nodes_[at].question >= 0) at = questions_.answer(nodes_[at].question, event) ? nodes_[at].yes : nodes_[at].no;
  return at;
}

}  // namespace pyasr
