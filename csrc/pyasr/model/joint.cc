#include "pyasr/model/joint.h"

#include <map>

#include "pyasr/model/parts.h"

namespace pyasr {
namespace {

// Far above any real model's. They keep a small file from claiming much memory or time.
constexpr int64_t kMostSteps = 1 << 22, kMostWeights = 1 << 24;

Mixtures sharing_codebooks(const ModelParts& model, const std::vector<int32_t>& parents) {
  std::vector<int32_t> codebooks;
  std::vector<float> weights;
  for (const int32_t parent : parents) {
    const Mixtures::Distribution& own = model.mixtures[parent];
    const float* first = &model.stored.weights.values[own.first_weight];
    codebooks.push_back(own.codebook);
    weights.insert(weights.end(), first, first + own.size);
    require(weights.size() <= kMostWeights, "the mixtures are too large");
  }
  return {model.stored.means.matrix(), model.stored.variances.matrix(), model.stored.codebook_starts.values, codebooks,
          weights};
}

// Appends the key if it is new.
template <class Key>
int32_t place_of(const Key& key, std::map<Key, int32_t>& places) {
  return places.try_emplace(key, static_cast<int32_t>(places.size())).first->second;
}

}  // namespace

// Each state of each unit gets its own copy of its tree, less the questions about the unit and the state.
JointDistributions joint_distributions(const ModelParts& model, const ModelNetwork& network) {
  const Matrix<const int32_t> old = model.stored_tree.nodes.matrix();
  const Questions& questions = model.stored_tree.questions;
  std::vector<std::pair<int32_t, int32_t>> waiting;  // for each new node: the number of its root, and the old node
  std::vector<int32_t> roots, nodes;
  for (const int32_t node : model.stored_tree.roots.values) {
    roots.push_back(static_cast<int32_t>(roots.size()));
    waiting.emplace_back(roots.back(), node);
  }
  std::map<std::pair<int32_t, int32_t>, int32_t> kind_places, distribution_places;
  std::vector<int32_t> parents, kind_of;
  std::vector<ModelNetwork::Kind> kinds;
  for (size_t next = 0, steps = 0; next < waiting.size(); ++steps) {
    require(steps < kMostSteps, "the tree is too large");
    const auto [root, node] = waiting[next];
    const int32_t question = old[node][0], yes = old[node][1], no = old[node][2];
    const int32_t unit = root / kStates, state = root % kStates,
                  key = question < 0 ? int32_t{kKeys} : questions.key(question);
    if (key == kCentre || key == kState) {
      waiting[next].second = questions.contains(question, key == kCentre ? unit : state) ? yes : no;
      continue;
    }
    ++next;
    if (question >= 0) {
      const auto first_child = static_cast<int32_t>(waiting.size());
      nodes.insert(nodes.end(), {question, first_child, first_child + 1});
      waiting.insert(waiting.end(), {{root, yes}, {root, no}});
      continue;
    }
    const ModelNetwork::Kind kind = network.kind(unit, state);
    const int32_t place = place_of({kind.column, kind.tone}, kind_places);
    if (kinds.size() < kind_places.size()) kinds.push_back(kind);
    nodes.insert(nodes.end(), {-1, place_of({yes, place}, distribution_places), -1});
    if (parents.size() == distribution_places.size()) continue;
    parents.push_back(yes);
    kind_of.push_back(place);
  }
  Tree tree({roots.data(), model.tree.phones(), kStates}, {nodes.data(), static_cast<int64_t>(waiting.size()), 3},
            questions);
  return {std::move(tree), sharing_codebooks(model, parents), parents, kind_of, kinds};
}

}  // namespace pyasr
