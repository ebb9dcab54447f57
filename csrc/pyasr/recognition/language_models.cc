#include "pyasr/recognition/language_models.h"

#include <cmath>

#include "pyasr/formats/bytes.h"
#include "pyasr/recognition/settings.h"

namespace pyasr::recognition {
namespace {

constexpr size_t kMostItems = 1 << 23, kMostPhones = 500;
constexpr uint64_t kBlockBytes = 1 << 20;

std::vector<std::string> strings_of(const Json& list, size_t most) {
  std::vector<std::string> strings;
  for (const Json& item : list.items(most)) strings.push_back(item.string());
  return strings;
}

// Its tables are the arrays NAME_0 to NAME_5, and its numbers are among the settings.
Ngram stored_ngram(const ModelFile& file, const Json::Object& settings, const std::string& name) {
  const auto ints = [&](const char* table) { return file.array<int32_t>(name + table, 1).values; };
  const auto floats = [&](const char* table) { return file.array<float>(name + table, 1).values; };
  const std::vector<Json> numbers = settings[name].tuple(3);
  const auto number = [&](int i) {
    return static_cast<int32_t>(numbers[i].integer(0, std::numeric_limits<int32_t>::max()));
  };
  return Ngram(
      {ints("_0"), floats("_1"), ints("_2"), ints("_3"), floats("_4"), ints("_5"), number(0), number(1), number(2)});
}

WordModel::Counts counts_of(const std::vector<std::string>& sentences) {
  WordModel::Counts counts;
  std::unordered_map<std::string, size_t> rows;
  for (const std::string& sentence : sentences) {
    for (size_t first = 0, end = 0; first < sentence.size(); first = end + 1) {
      end = std::min(sentence.find(' ', first), sentence.size());
      const auto [row, is_new] = rows.emplace(sentence.substr(first, end - first), counts.size());
      if (is_new) counts.emplace_back(row->first, 0);
      ++counts[row->second].second;
    }
  }
  return counts;
}

SpaceRow stored_space_weights(const ModelFile& file, bool has_network) {
  const std::optional<Json> calibration = file.settings().find("calibration");
  if (!calibration) return has_network ? kSpacesWithNetwork : kSpacesWithoutNetwork;
  const Json::Object stored =
      calibration->object()[has_network ? "spaces_with_network" : "spaces_without_network"].object();
  SpaceRow weights;
  size_t feature = 0;
  for (const char* name : {"bias", "searched", "pause", "words", "word_end", "word_start"}) {
    weights[feature] = stored[name].number();
    require(std::abs(weights[feature++]) < 1000, "the calibration");
  }
  return weights;
}

}  // namespace

ArpaModel read_arpa_file(const std::string& path) {
  constexpr std::string_view kGzipMagic = "\x1f\x8b", kByteOrderMark = "\xEF\xBB\xBF";
  InputFile file(path);
  std::string block = file.read(kBlockBytes);
  if (block.rfind(kGzipMagic, 0) == 0) throw InputError(path + ": this is packed with gzip: unpack it first.");
  if (block.rfind(kByteOrderMark, 0) == 0) block.erase(0, kByteOrderMark.size());
  ArpaParser parser;
  try {
    for (; !block.empty(); block = file.read(kBlockBytes)) parser.feed(block);
    return parser.finish();
  } catch (const ArpaError& error) {
    throw InputError(path + (parser.line() > 0 ? ":" + std::to_string(parser.line()) : "") + ": " + error.what());
  }
}

bool is_usually_open(const ModelFile& file) {
  const std::optional<Json> lm = file.settings().find("lm");
  return lm && lm->object()["usual"].string() == "open";
}

std::optional<ArpaModel> stored_words(const ModelFile& file) {
  const std::optional<Json> lm = file.settings().find("lm");
  if (!lm) return std::nullopt;
  const Json::Object settings = lm->object();
  ArpaModel model{strings_of(settings["words"], kMostItems), stored_ngram(file, settings, "lm")};
  require(static_cast<int64_t>(model.words.size()) == model.ngram.words(), "the language model");
  return model;
}

std::optional<Pieces> stored_pieces(const ModelFile& file, bool has_network) {
  const std::optional<Json> lm = file.settings().find("lm");
  const Json::Object settings = lm ? lm->object() : Json::Object();
  if (!settings.find("pieces")) return std::nullopt;
  std::vector<std::string> sentences = strings_of(settings["sentences"], kMostItems);
  if (const std::optional<Json> drafts = settings.find("drafts")) {
    for (std::string& draft : strings_of(*drafts, kMostItems)) sentences.push_back(std::move(draft));
  }
  Pieces pieces{{},
                file.array<int32_t>("piece_joints", 1).values,
                stored_ngram(file, settings, "piece_lm"),
                file.array<int32_t>("piece_ids", 1).values,
                1,
                kPhoneBonus,
                counts_of(sentences),
                stored_space_weights(file, has_network)};
  for (const Json& row : settings["pieces"].items(kMostItems)) {
    const std::vector<Json> fields = row.tuple(2);
    pieces.entries.push_back({"", fields[0].string(), {{strings_of(fields[1], kMostPhones)}}});
  }
  require(!pieces.entries.empty() && pieces.joints.size() == pieces.entries.size() &&
              pieces.lm_words.size() == pieces.entries.size() &&
              all_within<int32_t>(pieces.lm_words, 0, pieces.lm.words()),
          "the pieces of words");
  if (const std::optional<Json> listed = settings.find("piece_weights")) {
    const std::vector<Json> weights = listed->tuple(3);
    pieces.lm_weight = weights[0].number();
    pieces.phone_bonus = weights[1].number();
    pieces.space_weights[kBias] += weights[2].number();
    require(std::min(pieces.lm_weight, pieces.phone_bonus) > 0.1 &&
                std::max(pieces.lm_weight, pieces.phone_bonus) < 10 && std::abs(weights[2].number()) < 100,
            "the weights of the pieces");
  }
  return pieces;
}

}  // namespace pyasr::recognition
