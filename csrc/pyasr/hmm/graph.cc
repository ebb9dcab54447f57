#include "pyasr/hmm/graph.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace pyasr {

namespace {
constexpr int32_t kStart = -1;
constexpr int32_t kAny = -2;  // a context that this phone cannot see
constexpr int32_t kNever = std::numeric_limits<int32_t>::max() / 2;

void add_once(std::vector<int32_t>& values, int32_t value) {
  if (std::find(values.begin(), values.end(), value) == values.end()) values.push_back(value);
}

bool agree(int32_t a, int32_t b) { return a == kAny || b == kAny || a == b; }
}  // namespace

class GraphBuilder {
 public:
  GraphBuilder(Graph& graph, const Hmms& hmms, const Pronunciations& pronunciations, int32_t language,
               const Graph::Options& options)
      : graph_(graph),
        hmms_(hmms),
        pronunciations_(pronunciations),
        language_(language),
        weight_(options.weight),
        pause_(options.weight * std::log(options.silence_probability)),
        no_pause_(options.weight * std::log1p(-options.silence_probability)) {}

  void build(Span<const int32_t> words) {
    ends_ = {{kStart, kSilence, kAny, 0}};
    for (int32_t place = 0; place < words.size; ++place) {
      add_junction();
      std::vector<int32_t> rights = {kSilence};
      if (place + 1 < words.size) add_first_phones(words[place + 1], rights);
      add_word(place, words[place], rights);
    }
    add_junction();
    for (const End& end : ends_) {
      if (end.node != kStart && agree(end.right, kSilence)) graph_.nodes_[end.node].final_weight = end.weight;
    }
    store_arcs();
  }

 private:
  // A node after which a word may begin, if its first phone is `right`.
  struct End {
    int32_t node, phone, right;
    float weight;
  };
  struct Copy {
    int32_t node, left, right;
  };

  void add_first_phones(int32_t word, std::vector<int32_t>& phones) const {
    for (int32_t v = pronunciations_.first_variant(word); v < pronunciations_.end_variant(word); ++v) {
      add_once(phones, pronunciations_.phones(v)[0]);
    }
  }

  int32_t add_node(const Hmm& hmm, Span<const int32_t> phones, int64_t index, int32_t word, int32_t variant) {
    Graph::Node node{};
    node.hmm = hmm;
    for (int state = 0; state < kStates; ++state) {
      for (int move = 0; move < kMoves; ++move) node.moves[state][move] = hmms_.transition(hmm[state], move);
    }
    node.moves[kStates - 1][kSkip] = kLogZero;
    node.phone = phones[index];
    node.position = polyphone(phones, index, kUnknown, kUnknown, language_, 0)[kPosition];
    node.word = word;
    node.variant = variant;
    graph_.nodes_.push_back(node);
    return graph_.size() - 1;
  }

  void add_junction() {
    const int32_t silence = add_node(hmms_.silence(language_), {&kSilence, 1}, 0, -1, -1);
    for (End& end : ends_) {
      if (agree(end.right, kSilence)) links_.emplace_back(end.node, silence, pause_);
      end.weight = no_pause_;
    }
    ends_.push_back({silence, kSilence, kAny, 0});
  }

  void add_word(int32_t place, int32_t word, const std::vector<int32_t>& rights) {
    std::vector<int32_t> lefts;
    for (const End& end : ends_) add_once(lefts, end.phone);
    std::vector<End> ends;
    for (int32_t v = pronunciations_.first_variant(word); v < pronunciations_.end_variant(word); ++v) {
      const Span<const int32_t> phones = pronunciations_.phones(v);
      for (const Copy& copy : add_variant(place, v, lefts, rights)) {
        ends.push_back({copy.node, phones[phones.size - 1], copy.right, 0});
      }
    }
    ends_ = std::move(ends);
  }

  // A phone gets one copy for each pair of neighbouring phones that it can see. Returns the last phone's copies.
  std::vector<Copy> add_variant(int32_t place, int32_t variant, const std::vector<int32_t>& lefts,
                                const std::vector<int32_t>& rights) {
    const Span<const int32_t> phones = pronunciations_.phones(variant);
    const int context = hmms_.tree().context();
    const std::vector<int32_t> any = {kAny};
    std::vector<Copy> before;
    std::vector<Copy> copies;
    for (int64_t index = 0; index < phones.size; ++index) {
      std::swap(before, copies);
      copies.clear();
      for (int32_t left : index < context ? lefts : any) {
        for (int32_t right : index + context >= phones.size ? rights : any) {
          const Hmm hmm = hmms_.hmm(phones, index, left, right, language_);
          copies.push_back({add_node(hmm, phones, index, place, variant), left, right});
          if (index == 0) link_ends(copies.back(), phones[0], weight_ * pronunciations_.log_probability(variant));
          for (const Copy& from : before) {
            if (agree(from.left, left) && agree(from.right, right))
              links_.emplace_back(from.node, copies.back().node, 0);
          }
        }
      }
    }
    return copies;
  }

  void link_ends(const Copy& first, int32_t phone, float weight) {
    for (const End& end : ends_) {
      if (agree(end.right, phone) && agree(end.phone, first.left)) {
        links_.emplace_back(end.node, first.node, end.weight + weight);
      }
    }
  }

  void store_arcs() {
    std::sort(links_.begin(), links_.end());
    for (const auto& [from, to, weight] : links_) {
      if (from == kStart) {
        graph_.entries_.push_back({to, weight});
        continue;
      }
      Graph::Node& node = graph_.nodes_[from];
      if (node.end_arc == 0) node.first_arc = static_cast<int32_t>(graph_.arcs_.size());
      graph_.arcs_.push_back({to, weight});
      node.end_arc = static_cast<int32_t>(graph_.arcs_.size());
    }
  }

  Graph& graph_;
  const Hmms& hmms_;
  const Pronunciations& pronunciations_;
  int32_t language_;
  float weight_, pause_, no_pause_;
  std::vector<End> ends_;
  std::vector<std::tuple<int32_t, int32_t, float>> links_;
};

Graph::Graph(const Hmms& hmms, const Pronunciations& pronunciations, Span<const int32_t> words, int32_t language,
             const Options& options) {
  require(pronunciations.fits(hmms), "a pronunciation has a phone that the tree lacks");
  require(all_within(words, 0, pronunciations.words()), "a word is out of range");
  require(options.silence_probability > 0 && options.silence_probability < 1 && std::isfinite(options.weight),
          "the silence probability must lie between 0 and 1, and the weight be finite");
  GraphBuilder(*this, hmms, pronunciations, language, options).build(words);
  measure();
}

void Graph::measure() {
  const auto frames_from = [this](Span<const Arc> ways) {
    int32_t fewest = kNever;
    for (const Arc& arc : ways) fewest = std::min(fewest, nodes_[arc.to].frames_needed[0] + 1);
    return fewest;
  };
  for (int32_t n = size() - 1; n >= 0; --n) {
    Node& node = nodes_[n];
    const int32_t after = node.final_weight > kLogZero ? 0 : frames_from(arcs(n));
    for (int state = kStates - 1; state >= 0; --state) {
      int32_t fewest = kNever;
      for (int to = state + 1; to <= std::min<int>(state + kSkip, kStates); ++to) {
        if (node.moves[state][to - state] == kLogZero) continue;
        fewest = std::min(fewest, to == kStates ? after : node.frames_needed[to] + 1);
      }
      node.frames_needed[state] = fewest;
    }
  }
  shortest_ = frames_from(entries());
}

}  // namespace pyasr
