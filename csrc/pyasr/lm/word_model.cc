#include "pyasr/lm/word_model.h"

#include <cmath>
#include <numeric>

#include "pyasr/lm/kneser_ney.h"
#include "pyasr/lm/log_sum.h"
#include "pyasr/text/unicode.h"

namespace pyasr {
namespace {

constexpr double kDiscount = 0.7;
constexpr int32_t kOrder = 8;         // long enough to remember a stem, and a row of affixes
constexpr size_t kLongestWord = 48;   // pieces; also the letters beyond which all lengths count as one
constexpr size_t kMostSpelt = 20000;  // the commonest words, from which the n-gram learns
constexpr int32_t kUnknownLetter = kSentenceEnd + 1;
constexpr double kLengthSmoothing = 0.1, kLengthFloor = 0.002;

// The share of each length among the words that the n-gram spells. It makes too many short and too many long ones.
// A state passes its chance on to the state that it backs off to, and takes back the share of its own successors.
std::vector<double> spelt_lengths(const Ngram& ngram) {
  struct Flow {
    int32_t from, to;
    bool backs_off;
    double share;
  };
  const int32_t ended = ngram.states();
  std::vector<Flow> flows;
  for (int32_t state = ngram.states(); state-- > 0;) {
    const Ngram::Step shorter = ngram.backoff(state);
    for (const int32_t letter : ngram.successors(state).words) {
      const auto add = [&](Ngram::Step step, double factor) {
        flows.push_back({state, letter == kSentenceEnd ? ended : step.state, false, factor * std::exp(step.score)});
      };
      add(ngram.step(state, letter), 1);
      if (state != Ngram::kEmptyState) add(ngram.step(shorter.state, letter), -std::exp(shorter.score));
    }
    if (state != Ngram::kEmptyState) flows.push_back({state, shorter.state, true, std::exp(shorter.score)});
  }
  std::vector<double> shares, chances(ended + 1);
  chances[ngram.start()] = 1;
  while (shares.size() < kLongestWord) {
    std::vector<double> next(chances.size());
    for (const Flow& flow : flows) (flow.backs_off ? chances : next)[flow.to] += flow.share * chances[flow.from];
    shares.push_back(next[ended]);
    chances = std::move(next);
  }
  shares.push_back(1 - std::accumulate(shares.begin(), shares.end(), 0.0));
  return shares;
}

// Smoothed along the logarithm of the length.
std::vector<double> smoothed_lengths(const std::vector<double>& shares) {
  std::vector<double> smooth(shares.size(), kLengthFloor), kernel(shares.size());
  for (size_t length = 0; length < shares.size(); ++length) {
    for (size_t other = 0; other < shares.size(); ++other) {
      const double distance = (std::log1p(other) - std::log1p(length)) / kLengthSmoothing;
      kernel[other] = std::exp(-0.5 * distance * distance);
    }
    const double scale = shares[length] / std::accumulate(kernel.begin(), kernel.end(), 0.0);
    for (size_t other = 0; other < shares.size(); ++other) smooth[other] += scale * kernel[other];
  }
  return smooth;
}

}  // namespace

WordModel::WordModel(Counts counts) : counts_(std::move(counts)) {
  require(!counts_.empty(), "a word model needs a word");
  std::stable_sort(counts_.begin(), counts_.end(), [](const auto& a, const auto& b) { return a.second > b.second; });
  require(counts_.back().second > 0, "a word's count must be positive");
  double total = 0;
  for (const auto& [word, count] : counts_) total += static_cast<double>(count);
  new_word_score_ = std::log(kDiscount * static_cast<double>(counts_.size()) / total);

  const size_t spelt = std::min(counts_.size(), kMostSpelt);
  std::vector<int32_t> tokens;
  std::vector<double> lengths(kLongestWord + 1);
  for (size_t rank = 0; rank < counts_.size(); ++rank) {
    const std::u32string letters = unicode::decomposed(counts_[rank].first);
    known_[letters] += (static_cast<double>(counts_[rank].second) - kDiscount) / total;
    if (!letters.empty()) first_letters_.insert(letters[0]);
    if (rank >= spelt) continue;
    lengths[std::min(letters.size(), kLongestWord)] += 1 / static_cast<double>(spelt);
    tokens.push_back(kSentenceStart);
    for (const char32_t letter : letters) {
      tokens.push_back(letter_ids_.try_emplace(letter, kUnknownLetter + 1 + letter_ids_.size()).first->second);
    }
    tokens.push_back(kSentenceEnd);
  }
  spelling_ = estimate_kneser_ney(tokens, kUnknownLetter + 1 + static_cast<int32_t>(letter_ids_.size()), kOrder);
  const std::vector<double> real = smoothed_lengths(lengths), made = smoothed_lengths(spelt_lengths(spelling_));
  for (size_t length = 0; length <= kLongestWord; ++length)
    length_bonuses_.push_back(std::log(real[length] / made[length]));
}

bool WordModel::knows(std::string_view word) const { return known_.count(unicode::decomposed(word)) > 0; }

double WordModel::score(std::string_view word) const {
  Prefix prefix = empty_prefix();
  extend(prefix, unicode::decomposed(word));
  return score_as_word(prefix);
}

bool WordModel::may_start(std::string_view piece) const {
  const std::u32string letters = unicode::decomposed(piece);
  return !letters.empty() &&
         (first_letters_.count(letters[0]) > 0 || unicode::category(letters[0]) == unicode::Category::kLetter);
}

std::vector<double> WordModel::gap_odds(const std::vector<std::string>& pieces) const {
  const size_t count = pieces.size();
  std::vector<std::u32string> letters(count);
  std::transform(pieces.begin(), pieces.end(), letters.begin(), unicode::decomposed);
  std::vector<double> scores(count * kLongestWord);  // [first piece][further pieces]
  std::vector<double> before(count + 1, kLogZero), after(count + 1, kLogZero), odds;
  before.front() = after.back() = 0;
  for (size_t first = 0; first < count; ++first) {
    Prefix prefix = empty_prefix();
    for (size_t more = 0; more < std::min(kLongestWord, count - first); ++more) {
      extend(prefix, letters[first + more]);
      scores[first * kLongestWord + more] = score_as_word(prefix);
      before[first + more + 1] = log_sum(before[first + more + 1], before[first] + scores[first * kLongestWord + more]);
    }
  }
  for (size_t first = count; first-- > 0;) {
    for (size_t more = 0; more < std::min(kLongestWord, count - first); ++more) {
      after[first] = log_sum(after[first], scores[first * kLongestWord + more] + after[first + more + 1]);
    }
  }
  for (size_t gap = 1; gap < count; ++gap) {
    const double log_chance = std::min(before[gap] + after[gap] - after[0], -1e-9);
    odds.push_back(log_chance - std::log(-std::expm1(log_chance)));
  }
  return odds;
}

void WordModel::extend(Prefix& prefix, const std::u32string& letters) const {
  for (const char32_t letter : letters) {
    const auto found = letter_ids_.find(letter);
    const Ngram::Step step = spelling_.step(prefix.state, found == letter_ids_.end() ? kUnknownLetter : found->second);
    prefix.state = step.state;
    prefix.score += step.score;
  }
  prefix.letters += letters;
}

double WordModel::score_as_word(const Prefix& prefix) const {
  const double spelt =
      prefix.score + spelling_.finish(prefix.state) + length_bonuses_[std::min(prefix.letters.size(), kLongestWord)];
  const auto known = known_.find(prefix.letters);
  return known == known_.end() ? spelt : log_sum(spelt, std::log(known->second));
}

}  // namespace pyasr
