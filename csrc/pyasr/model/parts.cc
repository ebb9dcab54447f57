#include "pyasr/model/parts.h"

#include <cmath>

namespace pyasr {
namespace {

// Limits far above any real model's, which keep a small file from claiming much memory or time.
constexpr int64_t kMostNames = 1 << 15, kMostQuestions = 1 << 18, kMostAnswers = 1 << 26;
constexpr int64_t kMostDimensions = 256, kWidestSplice = 100;

std::vector<std::string> read_names(const Json& list) {
  std::vector<std::string> names;
  for (const Json& item : list.items(kMostNames)) names.push_back(item.string());
  return names;
}

// Each question about languages is followed by a twin, which says yes to a language never seen.
struct QuestionTable {
  std::vector<int32_t> keys, rows;  // rows: by the file's number of a question
  std::vector<uint8_t> members;
  int64_t columns;

  QuestionTable(const Json& list, int64_t values) : columns(values + 2) {
    for (const Json& question : list.items(kMostQuestions)) {
      require(static_cast<int64_t>(members.size()) <= kMostAnswers, "there are too many questions");
      const std::vector<Json> fields = question.tuple(3);
      const auto key = static_cast<int32_t>(fields[0].integer(0, kKeys - 1));
      std::vector<uint8_t> row(columns);
      for (const Json& item : fields[2].items(columns))
        row[(item.integer(kUnknown, values - 1) + columns) % columns] = 1;
      rows.push_back(static_cast<int32_t>(keys.size()));
      for (int twin = 0; twin < (key == kLanguage ? 2 : 1); ++twin) {
        if (key == kLanguage) row.back() = twin;
        keys.push_back(key);
        members.insert(members.end(), row.begin(), row.end());
      }
    }
  }
  Questions questions() const { return {keys, {members.data(), static_cast<int64_t>(keys.size()), columns}}; }
};

// A language never seen answers so as to reach the most training frames.
void choose_default_language(Matrix<int32_t> nodes, const QuestionTable& table, Span<const float> frames) {
  std::vector<double> reached(nodes.rows);
  for (int64_t node = nodes.rows - 1; node >= 0; --node) {
    const int32_t question = nodes[node][0], yes = nodes[node][1], no = nodes[node][2];
    if (question < 0) {
      reached[node] = frames[yes];
    } else if (table.keys[question] != kLanguage) {
      reached[node] = reached[yes] + reached[no];
    } else {
      reached[node] = std::max(reached[yes], reached[no]);
      if (reached[yes] > reached[no]) ++nodes[node][0];
    }
  }
}

StoredTree read_tree(const ModelFile& file, int64_t values, const StoredMixtures& mixtures) {
  const QuestionTable table(file.settings()["questions"], values);
  const StoredArray<int32_t> roots = file.array<int32_t>("roots", 2);
  StoredArray<int32_t> stored = file.array<int32_t>("nodes", 2);
  require(stored.cols == 3, "nodes needs three columns");
  const Matrix<int32_t> nodes{stored.values.data(), stored.rows, stored.cols};
  for (int64_t node = 0; node < nodes.rows; ++node) {
    int32_t& question = nodes[node][0];
    require(question < static_cast<int64_t>(table.rows.size()), "a node's question is out of range");
    if (question >= 0) question = table.rows[question];
  }
  const int64_t distributions = mixtures.codebooks.rows;
  require(Tree(roots.matrix(), stored.matrix(), table.questions()).distributions() <= distributions &&
              mixtures.frames.rows == distributions,
          "the distributions");
  choose_default_language(nodes, table, mixtures.frames.values);
  for (int state = 0; state < kStates; ++state)
    require(nodes[roots.matrix()[kSilence][state]][0] < 0, "silence has a context");
  return {roots, stored, table.questions()};
}

}  // namespace

ModelParts::ModelParts(std::string_view bytes, std::string file_name, const std::string& weights)
    : name(std::move(file_name)),
      file(bytes, name),
      front_end(read_front_end(file, name, weights)),
      frame_shift(front_end.options.frame_shift),
      score_scale(front_end.reduction ? kReducedScoreScale : 1),
      splice(file.settings()["splice"].integer(0, kWidestSplice)),
      projection(file.array<float>("projection", 2)),
      units(read_names(file.settings()["units"])),
      languages(read_names(file.settings()["languages"])),
      unit_frames(file.array<float>("unit_frames", 1).values),
      stored{file.array<float>("means", 2),
             file.array<float>("variances", 2),
             file.array<float>("weights", 1),
             file.array<float>("frames", 1),
             file.array<int32_t>("codebook_starts", 1),
             file.array<int32_t>("codebooks", 1)},
      mixtures(stored.means.matrix(), stored.variances.matrix(), stored.codebook_starts.values, stored.codebooks.values,
               stored.weights.values),
      transitions(file.array<float>("transitions", 2)),
      stored_tree(read_tree(
          file, std::max<int64_t>(std::max(units.size(), languages.size()), kWordStart + kWordEnd + 1), stored)),
      tree(stored_tree.roots.matrix(), stored_tree.nodes.matrix(), stored_tree.questions),
      lexicons(file.settings()["lexicons"].object()),
      writings(file.settings().find("writings").value_or(Json::parse("{}")).object()) {
  require(mixtures.dim() <= kMostDimensions, "the Gaussians have too many dimensions");
  require(projection.rows == mixtures.dim() && projection.cols == (2 * splice + 1) * front_end.dim + 1,
          "the projection");
  require(all_finite(projection.values), "the projection");
  require(units.size() > kNoise && units[kSilence] == "sil" && units[kNoise] == "spn" &&
              units.size() == unit_frames.size() && units.size() == static_cast<size_t>(tree.phones()),
          "the phones");
  require(transitions.rows == mixtures.distributions() && transitions.cols == kMoves, "the distributions");
  for (float probability : transitions.values)
    require(probability >= 0 && std::isfinite(probability), "a transition is not a number");
  network = ModelNetwork::read(file, name, weights, front_end, mixtures.dim(), tree.phones());
  if (network) joint = joint_distributions(*this, *network);
}

Frames ModelParts::log_transitions(double silence_bonus) const {
  std::vector<float> bonuses(transitions.rows);
  for (int state = 0; state < kStates; ++state) {
    Event event{};
    event[kCentre] = kSilence;
    event[kState] = state;
    bonuses[tree.distribution(event)] = static_cast<float>(silence_bonus);
  }
  Frames weights = copy_of(transitions.matrix());
  for (size_t i = 0; i < weights.values.size(); ++i) {
    weights.values[i] = score_scale * (std::log(weights.values[i]) + bonuses[i / kMoves]);
  }
  return weights;
}

InputError parts_do_not_fit(const std::string& name, const std::invalid_argument& cause) {
  return InputError(name + ": the model's parts do not fit together (" + cause.what() + "). Make it again.");
}

}  // namespace pyasr
