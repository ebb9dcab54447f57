// What a model file holds, checked and made ready for use.
#pragma once

#include "pyasr/base/frames.h"
#include "pyasr/error.h"
#include "pyasr/hmm/hmms.h"
#include "pyasr/model/joint.h"

namespace pyasr {

inline constexpr int32_t kNoise = 1;  // the unit after kSilence

struct StoredTree {
  StoredArray<int32_t> roots, nodes;
  Questions questions;
};

struct StoredMixtures {
  StoredArray<float> means, variances, weights, frames;
  StoredArray<int32_t> codebook_starts, codebooks;
};

struct ModelParts {
  // Throws as ModelFile does, and InputError for a front end that only Python has and for wrong `weights`, a folder
  // that is empty if none was given.
  ModelParts(std::string_view bytes, std::string file_name, const std::string& weights);

  // As Hmms takes them, times score_scale. `silence_bonus` is added for each frame of silence.
  Frames log_transitions(double silence_bonus) const;

  std::string name;
  ModelFile file;  // has the settings and arrays that are read only when they are wanted, such as "lm"
  FrontEnd front_end;
  double frame_shift;  // seconds
  float score_scale;   // how far apart its log-likelihoods lie, against those of MFCCs
  int64_t splice;
  StoredArray<float> projection;
  std::vector<std::string> units, languages;
  std::vector<float> unit_frames;
  StoredMixtures stored;
  Mixtures mixtures;
  StoredArray<float> transitions;  // [distribution][move], as probabilities
  StoredTree stored_tree;
  Tree tree;
  Json::Object lexicons;  // by language; each is read when it is wanted
  Json::Object writings;  // likewise; the formats 1 to 3 have none
  // Both or neither:
  std::optional<ModelNetwork> network;
  std::optional<JointDistributions> joint;
};

InputError parts_do_not_fit(const std::string& name, const std::invalid_argument& cause);

}  // namespace pyasr
