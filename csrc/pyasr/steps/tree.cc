#include "pyasr/tree.h"

#include <cmath>

#include "pyasr/steps/checks.h"
#include "pyasr/tree/grower.h"

namespace pyasr {
namespace {

using steps::demand;

constexpr int32_t kValues = 1 << 16;

void check_context(const Context& context, size_t size) {
  demand(context.size() == size && size <= kKeys, "all contexts must have the same number of values, up to eight.");
  demand(all_within<int32_t>(context, 0, kValues), "the values of a context must be from 0 to 65,535.");
}

Questions compiled(const std::vector<Question>& questions, size_t positions) {
  std::vector<int32_t> keys;
  int64_t columns = 2;  // the last two are for the values that no question names
  for (const Question& question : questions) {
    demand(static_cast<size_t>(question.position) < positions,
           "a question asks about a position that the contexts lack.");
    demand(all_within<int32_t>(question.values, 0, kValues), "the values of a question must be from 0 to 65,535.");
    keys.push_back(question.position);
    for (const int32_t value : question.values) columns = std::max<int64_t>(columns, value + 3);
  }
  std::vector<uint8_t> members(keys.size() * columns);
  for (size_t row = 0; row < keys.size(); ++row) {
    for (const int32_t value : questions[row].values) members[row * columns + value] = 1;
  }
  return {keys, {members.data(), static_cast<int64_t>(keys.size()), columns}};
}

}  // namespace

TreeStatistics& TreeStatistics::operator+=(const TreeStatistics& other) {
  if (other.rows.empty()) return *this;
  if (rows.empty()) return *this = other;
  const size_t positions = rows.begin()->first.size(), columns = rows.begin()->second.size();
  const auto fits = [&](const auto& row) { return row.first.size() == positions && row.second.size() == columns; };
  demand(criterion == other.criterion && std::all_of(other.rows.begin(), other.rows.end(), fits),
         "statistics add only if they have the same criterion, and contexts and frames of the same lengths.");
  for (const auto& [context, more] : other.rows) {
    std::vector<double>& row = rows[context];
    row.resize(columns);
    for (size_t column = 0; column < columns; ++column) row[column] += more[column];
  }
  return *this;
}

int32_t DecisionTree::leaf(const Context& context) const {
  for (size_t at = 0; at < nodes.size();) {
    const Node& node = nodes[at];
    if (node.question < 0) return node.leaf;
    if (static_cast<size_t>(node.question) >= questions.size()) break;
    const auto& [position, values] = questions[node.question];
    demand(static_cast<size_t>(position) < context.size(),
           "the context is shorter than those that the tree grew from.");
    const bool yes = std::find(values.begin(), values.end(), context[position]) != values.end();
    const auto next = static_cast<size_t>(yes ? node.yes : node.no);
    if (next <= at) break;
    at = next;
  }
  throw InputError("the tree's nodes lead to no leaf. Take it from grow_tree().");
}

TreeStatistics tree_statistics(const Frames& frames, const std::vector<Context>& contexts, SplitCriterion criterion) {
  const bool by_entropy = criterion == SplitCriterion::kEntropy;
  const Matrix<const float> values =
      by_entropy ? steps::checked(frames, "posteriors", 0) : steps::checked(frames, "features");
  demand(static_cast<int64_t>(contexts.size()) == values.rows, "there must be one context for each frame.");
  TreeStatistics statistics{criterion, {}};
  for (int64_t t = 0; t < values.rows; ++t) {
    check_context(contexts[t], contexts[0].size());
    std::vector<double>& row = statistics.rows[contexts[t]];
    row.resize(by_entropy ? values.cols : 1 + 2 * values.cols);
    if (!by_entropy) ++row[0];
    for (int64_t d = 0; d < values.cols; ++d) {
      row[by_entropy ? d : 1 + d] += values[t][d];
      if (!by_entropy) row[1 + values.cols + d] += double{values[t][d]} * values[t][d];
    }
  }
  return statistics;
}

DecisionTree grow_tree(const TreeStatistics& statistics, const std::vector<Question>& questions,
                       const StoppingRule& rule) {
  demand(!statistics.rows.empty(), "the statistics are empty. Take them from tree_statistics().");
  demand(rule.max_splits >= 0 && rule.min_count > 0 && rule.min_gain >= 0,
         "min_count must be more than 0, and max_splits and min_gain at least 0.");
  const Likelihood likelihood(kAddedVariance);
  const Entropy entropy;
  const Criterion& criterion =
      statistics.criterion == SplitCriterion::kEntropy ? static_cast<const Criterion&>(entropy) : likelihood;
  const size_t positions = statistics.rows.begin()->first.size();
  std::vector<Event> events;
  Frames rows = zeros(0, static_cast<int64_t>(statistics.rows.begin()->second.size()));
  for (const auto& [context, row] : statistics.rows) {
    check_context(context, positions);
    demand(static_cast<int64_t>(row.size()) == rows.columns && criterion.accepts(rows.columns) &&
               criterion.count(row) >= 0,
           "the rows of the statistics do not fit their criterion. Take them from tree_statistics().");
    std::copy(context.begin(), context.end(), events.emplace_back().begin());
    rows.values.insert(rows.values.end(), row.begin(), row.end());
    ++rows.rows;
  }
  const std::vector<Split> splits =
      grow(events, steps::checked(rows, "statistics"), std::vector<int32_t>(events.size()), 1,
           compiled(questions, positions), criterion, {rule.max_splits, rule.min_count, rule.min_gain});

  DecisionTree tree{questions, std::vector<DecisionTree::Node>(1 + 2 * splits.size())};
  int32_t made = 1, leaves = 0;
  for (const Split& split : splits) {
    tree.nodes[split.node] = {split.question, made, made + 1, -1, split.gain};
    made += 2;
  }
  for (DecisionTree::Node& node : tree.nodes) node.leaf = node.question < 0 ? leaves++ : -1;
  return tree;
}

}  // namespace pyasr
