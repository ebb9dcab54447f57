#include "pyasr/lattice/words.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <unordered_map>

namespace pyasr {
namespace {

constexpr double kBeam = 4;           // of a word against the likeliest letters and spaces there
constexpr size_t kMostSpellings = 4;  // between two spaces

struct Choice {
  double cost = 0;
  std::string letters;
};
using Choices = std::vector<Choice>;  // the cheapest first

Choices followed(const Choices& before, const Choices& after) {
  Choices both;
  for (const Choice& head : before) {
    for (const Choice& tail : after) {
      if (head.cost + tail.cost < kBeam) both.push_back({head.cost + tail.cost, head.letters + tail.letters});
    }
  }
  std::stable_sort(both.begin(), both.end(), [](const Choice& a, const Choice& b) { return a.cost < b.cost; });
  both.resize(std::min(both.size(), kMostSpellings));
  return both;
}

// For each letter that leads its bin. A bin in which nothing leads goes with the next such letter if its own letters
// tend to begin a word, and otherwise with the last.
std::vector<Choices> choices_by_letter(const ConfusionNetwork& confusion, const std::vector<std::string>& letters,
                                       int64_t count) {
  std::vector<Choices> parts(count, Choices(1));
  int64_t passed = 0, owner = 0;
  for (size_t first = 0, row = 0; first < confusion.places.size(); first = row) {
    Choices own;
    double begins_word = 0;
    for (; row == first || (row < confusion.places.size() && !confusion.leads(row)); ++row) {
      const int32_t symbol = confusion.places[row].symbol;
      const ConfusionNetwork::Figures& figures = confusion.figures[row];
      const bool is_letter = symbol != ConfusionNetwork::kNothing;
      own.push_back({std::log(confusion.figures[first].chance / figures.chance), is_letter ? letters[symbol] : ""});
      if (is_letter) begins_word += figures.chance * (figures.begins_word - 0.5);
    }
    const bool has_letter = confusion.places[first].symbol != ConfusionNetwork::kNothing;
    owner = std::clamp(has_letter || begins_word > 0 ? passed : passed - 1, owner, count - 1);
    passed += has_letter ? 1 : 0;
    parts[owner] = followed(parts[owner], own);
  }
  return parts;
}

struct Candidate {
  Choice spelling;
  int32_t start;  // a node
};

// For each node, the strings of letters that may end there. A space that the odds are against is paid for by the words
// that begin there, and one that they are for by the words that pass over it.
std::vector<std::vector<Candidate>> candidates_by_end(const std::vector<Choices>& parts,
                                                      const std::vector<double>& odds,
                                                      const std::vector<int32_t>& places) {
  std::vector<std::vector<Candidate>> into(places.size());
  for (size_t start = 0; start + 1 < places.size(); ++start) {
    Choices spellings = {{std::max(-odds[places[start]], 0.0), ""}};
    size_t node = start + 1;
    for (int32_t place = places[start] + 1; !spellings.empty(); ++place) {
      spellings = followed(spellings, parts[place - 1]);
      if (place != places[node]) continue;
      for (const Choice& spelling : spellings) into[node].push_back({spelling, static_cast<int32_t>(start)});
      if (++node == places.size()) break;
      if (odds[place] > 0) spellings = followed(spellings, {{odds[place], ""}});
    }
  }
  return into;
}

}  // namespace

WordLattice word_lattice(const ConfusionNetwork& confusion, const std::vector<std::string>& letters,
                         const std::vector<double>& space_odds,
                         const std::function<PricedWord(const std::string&)>& word_of) {
  WordLattice result{{{0}, {}, {}}, {0}};
  const std::vector<size_t> winners = confusion.winners();
  if (winners.empty()) return result;
  Lattice& lattice = result.lattice;
  std::vector<double> odds = {-kLogZero};
  odds.insert(odds.end(), space_odds.begin(), space_odds.end());
  odds.push_back(-kLogZero);
  for (size_t place = 1; place < odds.size(); ++place) {
    if (!(odds[place] > -kBeam)) continue;
    const auto frame = static_cast<int32_t>(std::lrint(confusion.figures[winners[place - 1]].end_frame));
    result.places.push_back(static_cast<int32_t>(place));
    lattice.frames.push_back(std::max(frame, lattice.frames.back()));
  }

  const std::vector<Choices> parts = choices_by_letter(confusion, letters, static_cast<int64_t>(winners.size()));
  const std::vector<std::vector<Candidate>> into = candidates_by_end(parts, odds, result.places);
  std::unordered_map<std::string, PricedWord> words;
  std::vector<double> reached = {0};  // the cost of the best path to each node
  for (size_t node = 1; node < into.size(); ++node) {
    std::vector<std::tuple<double, int32_t, int32_t>> arcs;
    for (const auto& [spelling, start] : into[node]) {
      const auto [found, is_new] = words.try_emplace(spelling.letters);
      if (is_new) found->second = word_of(spelling.letters);
      arcs.emplace_back(reached[start] + spelling.cost + found->second.cost, start, found->second.word);
    }
    std::sort(arcs.begin(), arcs.end());
    reached.push_back(std::get<0>(arcs.at(0)));
    for (const auto& [cost, start, word] : arcs) {
      lattice.arcs.push_back({start, static_cast<int32_t>(node), word});
      lattice.costs.push_back(static_cast<float>(cost - reached[node]));
    }
  }
  return result;
}

}  // namespace pyasr
