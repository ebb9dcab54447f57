// The distributions of the sum of Gaussians and network. States that share Gaussians may differ to the network, so
// each pair of a mixture and a kind is a distribution.
#pragma once

#include "pyasr/gmm/mixtures.h"
#include "pyasr/model/network.h"
#include "pyasr/tree/tree.h"

namespace pyasr {

struct ModelParts;

struct JointDistributions {
  Tree tree;
  Mixtures mixtures;
  std::vector<int32_t> parents;  // each distribution's number in the model's own tree
  std::vector<int32_t> kind_of;  // each distribution's place in `kinds`
  std::vector<ModelNetwork::Kind> kinds;
};

JointDistributions joint_distributions(const ModelParts& model, const ModelNetwork& network);

}  // namespace pyasr
