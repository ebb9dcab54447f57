#include "pyasr/lm/compile.h"

#include <cmath>
#include <numeric>

namespace pyasr {
namespace {

constexpr float kUnlisted = std::numeric_limits<float>::quiet_NaN();

bool same(const int32_t* first, const int32_t* second, int32_t length) {
  for (int32_t i = 0; i < length; ++i) {
    if (first[i] != second[i]) return false;
  }
  return true;
}

bool before(const int32_t* first, const int32_t* second, int32_t length) {
  return std::lexicographical_compare(first, first + length, second, second + length);
}

bool ascends(const NgramList& list) {
  for (int64_t row = 1; row < list.size(); ++row) {
    if (!before(list.row(row - 1), list.row(row), list.length)) return false;
  }
  return true;
}

// A stable radix sort, last word first.
std::vector<int32_t> sorted_rows(const NgramList& list, int64_t vocabulary) {
  std::vector<int32_t> rows(list.size());
  std::vector<int32_t> moved(list.size());
  std::iota(rows.begin(), rows.end(), 0);
  for (int32_t column = list.length - 1; column >= 0; --column) {
    std::vector<int32_t> next(vocabulary + 1);
    for (int64_t row = 0; row < list.size(); ++row) ++next[list.row(row)[column] + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const int32_t row : rows) moved[next[list.row(row)[column]]++] = row;
    rows.swap(moved);
  }
  return rows;
}

template <class T>
void keep_rows(std::vector<T>& values, const std::vector<int32_t>& rows, int64_t width) {
  if (values.empty()) return;
  std::vector<T> kept(rows.size() * width);
  auto out = kept.begin();
  for (const int32_t row : rows) out = std::copy_n(values.begin() + row * width, width, out);
  values = std::move(kept);
}

void sort_unique(NgramList& list, int64_t vocabulary) {
  if (ascends(list)) return;
  std::vector<int32_t> rows = sorted_rows(list, vocabulary);
  const auto repeats = [&](int32_t first, int32_t second) {
    return same(list.row(first), list.row(second), list.length);
  };
  rows.erase(std::unique(rows.begin(), rows.end(), repeats), rows.end());
  keep_rows(list.words, rows, list.length);
  keep_rows(list.scores, rows, 1);
  keep_rows(list.backoffs, rows, 1);
}

// Pruning may drop "a b" and keep "a b c", which the automaton could then never reach. Both lists are sorted.
void add_missing_contexts(NgramList& contexts, const NgramList& longer, int64_t vocabulary) {
  const int32_t length = contexts.length;
  const int64_t listed = contexts.size();
  int64_t candidate = 0;
  for (int64_t row = 0; row < longer.size(); ++row) {
    const int32_t* context = longer.row(row);
    if (row > 0 && same(context, longer.row(row - 1), length)) continue;
    while (candidate < listed && before(contexts.row(candidate), context, length)) ++candidate;
    if (candidate < listed && same(context, contexts.row(candidate), length)) continue;
    contexts.words.insert(contexts.words.end(), context, context + length);
    contexts.scores.push_back(kUnlisted);
    contexts.backoffs.push_back(0);
  }
  if (contexts.size() > listed) sort_unique(contexts, vocabulary);
}

// Sorted n-grams are the arcs of the states that the shorter list made, in the same order.
void add_arcs(Ngram::Tables& tables, const NgramList& list, const NgramList& longer) {
  int32_t parent = Ngram::kEmptyState;
  int64_t child = 0;
  for (int64_t row = 0; row < list.size(); ++row) {
    while (tables.first_arc[parent + 1] <= static_cast<int64_t>(tables.arc_words.size())) ++parent;
    const int32_t word = list.row(row)[list.length - 1];
    const Ngram::Step shorter = parent == Ngram::kEmptyState ? Ngram::Step{0, Ngram::kEmptyState}
                                                             : tables.step(tables.backoff_states[parent], word);
    const int64_t first_child = child;
    while (child < longer.size() && same(list.row(row), longer.row(child), list.length)) ++child;
    const float backoff = list.backoffs.empty() ? 0 : list.backoffs[row];
    const bool is_state = child > first_child || backoff != 0;

    tables.arc_words.push_back(word);
    tables.arc_scores.push_back(std::isnan(list.scores[row]) ? tables.backoff_scores[parent] + shorter.score
                                                             : list.scores[row]);
    tables.arc_states.push_back(is_state ? static_cast<int32_t>(tables.backoff_states.size()) : shorter.state);
    if (is_state) {
      tables.first_arc.push_back(tables.first_arc.back() + static_cast<int32_t>(child - first_child));
      tables.backoff_scores.push_back(backoff);
      tables.backoff_states.push_back(shorter.state);
    }
  }
}

}  // namespace

Ngram compile_ngram(std::vector<NgramList> lists, int32_t start_word, int32_t end_word) {
  const int64_t vocabulary = lists.front().size();
  const auto order = static_cast<int32_t>(lists.size());
  int64_t arcs = 0;
  for (int32_t n = order - 1; n >= 0; --n) {
    sort_unique(lists[n], vocabulary);
    if (n + 1 < order) add_missing_contexts(lists[n], lists[n + 1], vocabulary);
    arcs += lists[n].size();
  }
  require(arcs <= std::numeric_limits<int32_t>::max(), "too many n-grams");

  Ngram::Tables tables;
  tables.first_arc = {0, static_cast<int32_t>(vocabulary)};
  tables.backoff_scores = {0};
  tables.backoff_states = {Ngram::kEmptyState};
  tables.arc_words.reserve(arcs);
  tables.arc_scores.reserve(arcs);
  tables.arc_states.reserve(arcs);
  lists.emplace_back();
  for (int32_t n = 0; n < order; ++n) {
    add_arcs(tables, lists[n], lists[n + 1]);
    lists[n] = {};
  }
  tables.order = order;
  tables.start = tables.arc_states[start_word];
  tables.end_word = end_word;
  return Ngram(std::move(tables));
}

}  // namespace pyasr
