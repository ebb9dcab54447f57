// Tree growing, the ARPA parser, alignment and decoding, on a language whose right answers are plain.
// Threads share what they share in the product, for the thread sanitizer to watch.
#include "pyasr/decoder/search.h"

#include <numeric>

#include "check.h"
#include "pyasr/gmm/scorer.h"
#include "pyasr/hmm/aligner.h"
#include "pyasr/lattice/consensus.h"
#include "pyasr/lm/arpa.h"
#include "pyasr/tree/grower.h"
#include "threads.h"

namespace pyasr {
namespace {

using Ints = std::vector<int32_t>;
using Floats = std::vector<float>;

constexpr std::string_view kArpa =
    "\\data\\\nngram 1=5\nngram 2=2\n\n\\1-grams:\n-99 <s> -0.5\n-0.6 </s>\n-0.6 ab -0.25\n-0.6 ca\n-0.6 b\n\n"
    "\\2-grams:\n-0.1 <s> ab\n-0.2 ab ca\n\n\\end\\\n";

template <class T>
Matrix<const T> rows_of(const std::vector<T>& values, int64_t cols) {
  return {values.data(), static_cast<int64_t>(values.size()) / cols, cols};
}

ArpaModel parse(std::string_view text, size_t piece) {
  ArpaParser parser;
  for (size_t at = 0; at < text.size(); at += piece) parser.feed(text.substr(at, piece));
  return parser.finish();
}

Ints ids(const ArpaModel& model, std::initializer_list<const char*> words) {
  Ints found;
  for (const char* word : words)
    found.push_back(std::find(model.words.begin(), model.words.end(), word) - model.words.begin());
  return found;
}

// Silence and the phones a, b and c, whose distribution d has the mean 10 d. After a, b has distribution 4.
struct Language {
  static Hmms make_hmms() {
    const Ints roots = {0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3};
    const Ints nodes = {-1, 0, -1, -1, 1, -1, 0, 4, 5, -1, 3, -1, -1, 4, -1, -1, 2, -1};
    const std::vector<uint8_t> members = {0, 1, 0, 0};
    Floats moves;
    for (int distribution = 0; distribution < 5; ++distribution) moves.insert(moves.end(), {-0.7F, -0.7F, kLogZero});
    return {Tree(rows_of(roots, 3), rows_of(nodes, 3), Questions(Ints{kCentre - 1}, rows_of(members, 4))),
            rows_of(moves, 3)};
  }
  static Floats speak(const Ints& distributions) {
    Floats frames;
    for (int32_t distribution : distributions) frames.resize(frames.size() + kStay, 10.0F * distribution);
    return frames;
  }
  static constexpr int32_t kStay = 5;

  Hmms hmms = make_hmms();
  Mixtures mixtures{rows_of(Floats{0, 10, 20, 30, 40}, 1), rows_of(Floats(5, 1), 1), Ints{0, 1, 2, 3, 4, 5},
                    Ints{0, 1, 2, 3, 4}, Floats(5, 1)};
  Pronunciations words{Ints{0, 1, 2, 3}, Ints{0, 2, 4, 5}, Ints{1, 2, 3, 1, 2}, Floats(3)};  // ab, ca, b

  Ints transcript = {0, 1, 2, 2};
  Ints heard = {0, 1, 4, 3, 1, 4, 0, 2};
  Floats frames = speak(heard);
  std::vector<int64_t> frame_starts = {0, static_cast<int64_t>(frames.size())}, word_starts = {0, 4};
  Utterances utterance() const { return {rows_of(frames, 1), frame_starts, transcript, word_starts, {&kUnknown, 1}}; }
};

void viterbi_finds_the_phones() {
  const Language language;
  const auto work = [&] {
    GaussianScorer scorer(language.mixtures);
    return align(language.hmms, language.words, scorer, language.utterance(), {}).tokens;
  };
  for (const std::vector<Token>& tokens : check::in_threads(work)) {
    Ints phones;
    for (const Token& token : tokens) {
      phones.push_back(token.phone);
      CHECK(std::accumulate(token.frames.begin(), token.frames.end(), 0) == Language::kStay);
    }
    CHECK(phones == (Ints{0, 1, 2, 3, 1, 2, 0, 2}));
  }
}

void forward_backward_shares_out_each_frame() {
  const Language language;
  const auto work = [&] {
    GaussianScorer scorer(language.mixtures);
    return align_softly(language.hmms, language.words, scorer, language.utterance(), {}, {}).occupancy;
  };
  for (const Occupancy& occupancy : check::in_threads(work)) {
    CHECK(occupancy.frames.size() == language.frames.size());
    for (size_t i = 0; i < occupancy.frames.size(); ++i) {
      CHECK(occupancy.distributions[i] == language.heard[occupancy.frames[i] / Language::kStay]);
      CHECK_NEAR(occupancy.weights[i], 1, 1e-4);
    }
  }
}

void arpa_is_read_in_any_pieces() {
  for (size_t piece : {1, 7, 1000}) {
    const ArpaModel model = parse(kArpa, piece);
    const Floats scores = model.ngram.scores(ids(model, {"ab", "b"}));
    CHECK_NEAR(std::accumulate(scores.begin(), scores.end(), 0.0), (-0.1 - 0.25 - 0.6 - 0.6) * std::log(10), 1e-5);
  }
}

void arpa_cut_short_is_refused() {
  const size_t lengths = kArpa.find("-0.2 ab ca");
  size_t refusals = 0;
  for (size_t length = 0; length < lengths; ++length) {
    try {
      parse(kArpa.substr(0, length), 16);
    } catch (const ArpaError&) {
      ++refusals;
    }
  }
  CHECK(refusals == lengths);
}

void decoders_share_a_network() {
  const Language language;
  const ArpaModel lm = parse(kArpa, 1000);
  const Network network(language.hmms, language.words, lm.ngram, ids(lm, {"ab", "ca", "b"}), kUnknown);
  const auto work = [&] {
    SearchOptions options;
    options.lm_weight = 1;
    options.lattice_beam = 1e6;
    options.beam = options.word_beam = 1e6;
    options.cache_size = 1;  // so that the search space is dropped and rebuilt on the way
    Search search(network, options);
    GaussianScorer scorer(language.mixtures);
    scorer.reset(rows_of(language.frames, 1));
    search.decode(scorer);
    return search.decode(scorer);
  };
  for (const Hypothesis& hypothesis : check::in_threads(work)) {
    Ints words;
    for (const Hypothesis::Word& word : hypothesis.words) words.push_back(word.word);
    CHECK(hypothesis.complete && words == language.transcript);
    const Ints starts = {0, 2, 4, 5}, letters = {0, 1, 2, 0, 1};
    const ConfusionNetwork confusion =
        confusion_network(hypothesis.lattice, {starts, letters, std::vector<uint8_t>(3, 1)}, 0.01F, 1);
    Ints leaders;
    for (size_t i = 0; i < confusion.places.size(); ++i) {
      const auto [bin, symbol] = confusion.places[i];
      if (symbol != ConfusionNetwork::kNothing && (i == 0 || confusion.places[i - 1].bin != bin))
        leaders.push_back(symbol);
    }
    CHECK(leaders == (Ints{0, 1, 2, 0, 1, 1}) && confusion.places.size() > 2 * leaders.size() + 1);
  }
}

// In each start node, the mean depends on whether one left neighbour is there, and on nothing else.
void threads_grow_the_same_tree() {
  constexpr int32_t kPhones = 12;
  std::vector<Event> events;
  std::vector<uint8_t> members(kPhones * (kPhones + 2));
  Ints starts;
  Floats stats;
  for (int32_t centre = 0; centre < kPhones; ++centre) {
    members[centre * (kPhones + 2) + centre] = 1;
    for (int32_t left = 0; left < kPhones; ++left) {
      const float mean = left == kPhones - 1 - centre ? 3.0F + centre : 0;
      events.push_back({kUnknown, left, centre, 0, kUnknown, 0, 0, 0});
      starts.push_back(centre);
      stats.insert(stats.end(), {10, 10 * mean, 10 * (mean * mean + 1)});
    }
  }
  const Questions questions(Ints(kPhones, kCentre - 1), rows_of(members, kPhones + 2));
  for (int threads : {1, 4}) {
    const std::vector<Split> splits =
        grow(events, rows_of(stats, 3), starts, kPhones, questions, Likelihood(0.01), {100, 1, 1, threads});
    CHECK(splits.size() == kPhones);
    for (int32_t i = 0; i < static_cast<int32_t>(splits.size()); ++i) {
      CHECK(splits[i].node == kPhones - 1 - i && splits[i].question == i);
    }
  }
}

}  // namespace
}  // namespace pyasr

int main() {
  check::run("hmm", "Viterbi finds the phones", pyasr::viterbi_finds_the_phones);
  check::run("hmm", "forward-backward shares out each frame", pyasr::forward_backward_shares_out_each_frame);
  check::run("lm", "ARPA is read in any pieces", pyasr::arpa_is_read_in_any_pieces);
  check::run("lm", "ARPA cut short is refused", pyasr::arpa_cut_short_is_refused);
  check::run("decoder", "decoders share a network", pyasr::decoders_share_a_network);
  check::run("tree", "threads grow the same tree", pyasr::threads_grow_the_same_tree);
  return check::finish();
}
