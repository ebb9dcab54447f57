#include "pyasr/tree/grower.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <set>
#include <string>
#include <unordered_set>

namespace pyasr {
namespace {

struct Cluster {
  std::vector<int32_t> events;
  int32_t question = -1;  // the best one
  double gain = 0;
  std::unique_ptr<Cluster> yes, no;  // worked out ahead of need, many at a time
};

// Finds a cluster's best question. One for each thread.
class Splitter {
 public:
  Splitter(Span<const Event> events, Matrix<const float> stats, const Questions& questions, const Criterion& criterion,
           const GrowOptions& options)
      : events_(events), stats_(stats), questions_(questions), criterion_(criterion), options_(options) {
    for (int32_t question = 0; question < questions.size(); ++question) {
      asked_[questions.key(question)].push_back(question);
    }
  }

  void choose(Cluster& cluster) {
    total_.assign(stats_.cols, 0);
    for (int32_t event : cluster.events) add(stats_[event], total_.data());
    if (cluster.events.size() < 2 || criterion_.count(total_) < 2 * options_.min_count) return;
    cluster.gain = options_.min_gain;
    const double whole = criterion_.value(total_);
    for (int key = 0; key < kKeys; ++key) {
      if (asked_[key].empty()) continue;
      sum_by_value(cluster, key);
      if (values_.size() < 2) continue;
      tried_.clear();
      for (int32_t question : asked_[key]) consider(question, whole, cluster);
    }
  }

  void expand(Cluster& cluster) {
    cluster.yes = std::make_unique<Cluster>();
    cluster.no = std::make_unique<Cluster>();
    for (int32_t event : cluster.events) {
      (questions_.answer(cluster.question, events_[event]) ? cluster.yes : cluster.no)->events.push_back(event);
    }
    cluster.events = {};
    choose(*cluster.yes);
    choose(*cluster.no);
  }

 private:
  template <class T>
  void add(const T* row, double* sum) const {
    for (int64_t k = 0, columns = stats_.cols; k < columns; ++k) sum[k] += row[k];
  }

  void sum_by_value(const Cluster& cluster, int key) {
    rows_.assign(questions_.columns(), -1);
    values_.clear();
    sums_.clear();
    for (int32_t event : cluster.events) {
      int64_t& row = rows_[questions_.column(events_[event][key])];
      if (row < 0) {
        row = static_cast<int64_t>(values_.size());
        values_.push_back(events_[event][key]);
        sums_.resize(sums_.size() + stats_.cols);
      }
      add(stats_[event], &sums_[row * stats_.cols]);
    }
  }

  // Of questions that cut alike the first wins, so list broad classes before single phones.
  void consider(int32_t question, double whole, Cluster& cluster) {
    const bool first = questions_.contains(question, values_[0]);
    std::string apart(values_.size(), 0);
    size_t count = 0;
    for (size_t i = 0; i < values_.size(); ++i) {
      apart[i] = static_cast<char>(questions_.contains(question, values_[i]) != first);
      count += apart[i];
    }
    if (count == 0 || !tried_.insert(apart).second) return;
    const char smaller = static_cast<char>(2 * count <= values_.size());
    part_.assign(stats_.cols, 0);
    for (size_t i = 0; i < values_.size(); ++i) {
      if (apart[i] == smaller) add(&sums_[i * stats_.cols], part_.data());
    }
    rest_.resize(stats_.cols);
    for (int64_t k = 0; k < stats_.cols; ++k) rest_[k] = total_[k] - part_[k];
    if (std::min(criterion_.count(part_), criterion_.count(rest_)) < options_.min_count) return;
    const double gain = criterion_.value(part_) + criterion_.value(rest_) - whole;
    if (gain > cluster.gain) {
      cluster.gain = gain;
      cluster.question = question;
    }
  }

  Span<const Event> events_;
  Matrix<const float> stats_;
  const Questions& questions_;
  const Criterion& criterion_;
  const GrowOptions& options_;
  std::array<std::vector<int32_t>, kKeys> asked_;
  std::vector<int64_t> rows_;
  std::vector<int32_t> values_;
  std::vector<double> total_, sums_, part_, rest_;
  std::unordered_set<std::string> tried_;
};

void run_on_each(std::vector<Splitter>& splitters, const std::vector<Cluster*>& clusters,
                 void (Splitter::*work)(Cluster&)) {
  std::atomic<size_t> next{0};
  const auto run = [&](Splitter* splitter) {
    for (size_t i = next++; i < clusters.size(); i = next++) (splitter->*work)(*clusters[i]);
  };
  std::vector<std::future<void>> others;
  for (size_t i = 1; i < std::min(splitters.size(), clusters.size()); ++i) {
    others.push_back(std::async(std::launch::async, run, &splitters[i]));
  }
  run(splitters.data());
  for (std::future<void>& other : others) other.get();
}

}  // namespace

std::vector<Split> grow(Span<const Event> events, Matrix<const float> stats, Span<const int32_t> starts,
                        int32_t start_count, const Questions& questions, const Criterion& criterion,
                        const GrowOptions& options) {
  constexpr size_t kAhead = 128;
  require(stats.rows == events.size && starts.size == events.size, "every event needs statistics and a start node");
  require(criterion.accepts(stats.cols), "the statistics have the wrong number of columns for this criterion");
  require(start_count >= 0 && all_within(starts, -1, start_count), "a start node is out of range");
  require(options.threads > 0 && options.threads <= 4096, "the number of threads is out of range");

  std::vector<Cluster> roots(start_count);
  for (int32_t event = 0; event < events.size; ++event) {
    if (starts[event] >= 0) roots[starts[event]].events.push_back(event);
  }
  std::vector<Cluster*> nodes;
  nodes.reserve(roots.size());
  for (Cluster& root : roots) nodes.push_back(&root);
  std::vector<Splitter> splitters(options.threads, Splitter(events, stats, questions, criterion, options));
  run_on_each(splitters, nodes, &Splitter::choose);

  std::set<std::pair<double, int32_t>> queue;  // minus the gain, and the node
  const auto offer = [&](size_t node) {
    if (nodes[node]->question >= 0) queue.emplace(-nodes[node]->gain, static_cast<int32_t>(node));
  };
  for (size_t node = 0; node < nodes.size(); ++node) offer(node);
  std::vector<Split> splits;
  while (!queue.empty() && static_cast<int64_t>(splits.size()) < options.max_splits) {
    const int32_t node = queue.begin()->second;
    const Cluster& best = *nodes[node];
    if (!best.yes) {
      std::vector<Cluster*> waiting;
      auto entry = queue.begin();
      for (size_t i = 0; i < kAhead && entry != queue.end(); ++i, ++entry) {
        if (!nodes[entry->second]->yes) waiting.push_back(nodes[entry->second]);
      }
      run_on_each(splitters, waiting, &Splitter::expand);
    }
    queue.erase(queue.begin());
    splits.push_back({node, best.question, best.gain});
    for (Cluster* child : {best.yes.get(), best.no.get()}) {
      nodes.push_back(child);
      offer(nodes.size() - 1);
    }
  }
  return splits;
}

}  // namespace pyasr
