#include "pyasr/lm/kneser_ney.h"

#include <array>
#include <cmath>
#include <unordered_map>

#include "pyasr/lm/compile.h"

namespace pyasr {
namespace {

constexpr double kNever = 1e-99;

struct Counted {
  int32_t context = 0,
          suffix = 0;  // the rows, among the shorter n-grams, of all but the last word and all but the first
  int32_t count = 0;
};

// Adds the n-grams that are one word longer than the longest so far. `rows` has the row of the n-gram that ends at each
// token, or -1. Only the longest n-grams, and those that begin a sentence, count how often they occur: the others
// count the different words before them.
void count_longer(const std::vector<int32_t>& tokens, std::vector<int32_t>& rows, std::vector<NgramList>& lists,
                  std::vector<std::vector<Counted>>& levels) {
  NgramList list;
  list.length = lists.back().length + 1;
  std::vector<Counted> level;
  std::unordered_map<int64_t, int32_t> numbers;
  for (size_t at = tokens.size(); at-- > 0;) {
    if (tokens[at] == kSentenceStart || rows[at - 1] < 0) {
      rows[at] = -1;
      continue;
    }
    const auto [found, is_new] = numbers.try_emplace(int64_t{rows[at - 1]} << 32 | tokens[at], level.size());
    if (is_new) {
      level.push_back({rows[at - 1], rows[at], 0});
      list.words.insert(list.words.end(), &tokens[at] + 1 - list.length, &tokens[at] + 1);
    }
    rows[at] = found->second;
    ++level[rows[at]].count;
  }
  if (level.empty()) return;
  for (const Counted& each : level) levels.back()[each.suffix].count = 0;
  for (const Counted& each : level) ++levels.back()[each.suffix].count;
  lists.push_back(std::move(list));
  levels.push_back(std::move(level));
}

// By count, up to 3. A discount that the counts of counts cannot give repeats the one before.
std::array<double, 4> discounts_of(const std::vector<Counted>& level) {
  std::array<double, 6> seen{};
  for (const Counted& each : level) ++seen[std::min(each.count, 5)];
  if (seen[1] == 0 || seen[2] == 0) return {0, 0.5, 1, 1.5};
  std::array<double, 4> discounts{0, seen[1] / (seen[1] + 2 * seen[2])};
  for (const int times : {2, 3}) {
    const double discount = times - (times + 1) * discounts[1] * seen[times + 1] / std::max(seen[times], 1.0);
    discounts[times] = seen[times] > 0 && discount > 0 && discount < times ? discount : discounts[times - 1];
  }
  return discounts;
}

}  // namespace

Ngram estimate_kneser_ney(const std::vector<int32_t>& tokens, int32_t words, int32_t order) {
  require(!tokens.empty() && tokens[0] == kSentenceStart && all_within<int32_t>(tokens, 0, words),
          "estimation needs a sentence of known words");
  std::vector<NgramList> lists(1);
  std::vector<std::vector<Counted>> levels(1, std::vector<Counted>(words));
  for (int32_t word = 0; word < words; ++word) lists[0].words.push_back(word);
  for (const int32_t token : tokens) levels[0][token].count += token == kSentenceStart ? 0 : 1;
  std::vector<int32_t> rows = tokens;
  for (int32_t length = 1; length < order; ++length) count_longer(tokens, rows, lists, levels);

  std::vector<double> shorter = {1.0 / (words - 1)};
  for (size_t n = 0; n < levels.size(); ++n) {
    const std::array<double, 4> discounts = discounts_of(levels[n]);
    std::vector<double> totals(shorter.size()), set_aside(shorter.size()), probabilities;
    for (const Counted& each : levels[n]) {
      totals[each.context] += each.count;
      set_aside[each.context] += discounts[std::min(each.count, 3)];
    }
    for (const auto& [context, suffix, count] : levels[n]) {
      const double kept = count - discounts[std::min(count, 3)];
      probabilities.push_back((kept + set_aside[context] * shorter[suffix]) / totals[context]);
    }
    if (n == 0) probabilities[kSentenceStart] = kNever;
    for (const double probability : probabilities) lists[n].scores.push_back(static_cast<float>(std::log(probability)));
    for (size_t row = 0; n > 0 && row < totals.size(); ++row) {
      lists[n - 1].backoffs.push_back(totals[row] > 0 ? static_cast<float>(std::log(set_aside[row] / totals[row])) : 0);
    }
    shorter = std::move(probabilities);
  }
  return compile_ngram(std::move(lists), kSentenceStart, kSentenceEnd);
}

}  // namespace pyasr
