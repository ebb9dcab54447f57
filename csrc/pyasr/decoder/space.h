// The search space: the lexical tree crossed with histories and contexts, unfolded only where the search goes.
#pragma once

#include "pyasr/decoder/lookahead.h"
#include "pyasr/decoder/options.h"

namespace pyasr {

// A place is a node under one history and one choice of contexts. A path runs
//   junction -> start (a first phone) -> an HMM a phone -> junction, or junction -> silence HMM -> junction.
// A place's links are worked out when it is first left and then kept, so that the search hashes nothing in its
// inner loops. Their weights hold the changes in look-ahead, which cancel out over a word.
class SearchSpace {
 public:
  static constexpr int32_t kIdle = -1;
  static constexpr int32_t kSilenceEntry = -1;

  struct Link {
    float weight;
    int32_t place;
    int32_t label;  // into an HMM: its first distribution; otherwise negative

    static constexpr int32_t kToStart = -1;
    static int32_t ending(int32_t entry) { return -3 - entry; }
    bool emits() const { return label >= 0; }
    int32_t entry() const { return -3 - label; }  // that a link to a junction ends
  };

  SearchSpace(const Network& network, const SearchOptions& options);

  // The junction where an utterance begins.
  int32_t origin();
  // By descending weight, down to `lightest` at least; valid until the next call.
  Span<const Link> links(int32_t place, float lightest = kLogZero) {
    if (!(lightest >= places_[place].lightest)) expand(place, lightest);
    return {links_.data() + places_[place].first_link, places_[place].link_count};
  }
  // The search's own note of where it keeps the place's token, or kIdle.
  int32_t& slot(int32_t place) { return places_[place].slot; }
  int32_t hmm(int32_t place) const { return places_[place].hmm; }
  // Places and links lie in order of first use, so the search's reads of them mostly miss the cache.
  void prefetch_place(int32_t place) const { __builtin_prefetch(&places_[place]); }
  void prefetch_links(int32_t place) const { __builtin_prefetch(links_.data() + places_[place].first_link); }
  // The weight of ending the utterance at a junction.
  float final_weight(int32_t junction) const;
  // An entry of the only word that an HMM's place can lead to, or Network::kNone.
  int32_t certain_entry(int32_t place) const;

  bool is_full() const { return size() > limit_; }
  // Forgets all places but these, and renumbers them. Their slots become their positions in `kept`.
  void keep_only(std::vector<int32_t>& kept);

 private:
  // In place of a node.
  enum Special : int32_t { kAfterWord = -1, kInSilence = -2, kAfterSilence = -3 };
  struct Key {
    int32_t node, state, left, rights, hmm;
  };
  struct Place {
    int32_t first_link, link_count, slot, hmm;
    float lightest;  // links below this weight are still to be worked out
  };

  int64_t size() const { return static_cast<int64_t>(links_.size()) + lookahead_.size(); }
  Key key_of(int32_t place) const;
  int32_t place_of(const Key& key, float ahead);
  int32_t intersect(int32_t rights, int32_t other_rights);
  bool allows_silence(const Key& key) const { return right_sets_[key.rights][0] == 0; }
  void link(float weight, const Key& target, float ahead, int32_t label);
  void expand(int32_t place, float lightest);
  void link_from_junction(const Key& from);
  // Returns the weight down to which no link is missing.
  float link_to_children(const Key& from, float ahead, float lightest);
  void link_to_junctions(const Key& from, float ahead);

  const Network& network_;
  SearchOptions options_;
  float silence_weight_, no_silence_weight_;
  int64_t limit_;
  Lookahead lookahead_;
  Interner right_sets_, keys_;
  std::vector<Place> places_;
  std::vector<float> aheads_;  // by place: the look-ahead that its tokens carry, unweighted
  std::vector<Link> links_;
  std::vector<int32_t> common_rights_;
};

}  // namespace pyasr
