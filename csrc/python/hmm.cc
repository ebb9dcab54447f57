#include "bindings.h"
#include "pyasr/hmm/aligner.h"

namespace pyasr::python {
namespace {

// A shard's arrays, held so that the views stay valid.
struct Transcribed {
  Array<float> features;
  Array<int64_t> frame_starts;
  Array<int32_t> words;
  Array<int64_t> word_starts;
  Array<int32_t> languages;

  Utterances view() const {
    return {matrix(features), span(frame_starts), span(words), span(word_starts), span(languages)};
  }
  // With no mixtures, the features are log-likelihoods already.
  Scorer scorer(const Mixtures* mixtures) const {
    return mixtures != nullptr ? Scorer(*mixtures) : Scorer(static_cast<int32_t>(matrix(features).cols));
  }
};

py::tuple best_paths(const Hmms& hmms, const Pronunciations& pronunciations, const Mixtures* mixtures,
                     const Transcribed& speech, const AlignOptions& options) {
  Alignment found = without_gil([&] {
    Scorer scorer = speech.scorer(mixtures);
    return align(hmms, pronunciations, scorer, speech.view(), options);
  });
  return py::make_tuple(to_table<int32_t>(std::move(found.tokens)), to_array(std::move(found.token_starts)),
                        to_array(std::move(found.scores)));
}

py::tuple all_paths(const Hmms& hmms, const Pronunciations& pronunciations, const Mixtures* mixtures,
                    const Transcribed& speech, const AlignOptions& options, float scale, float smallest) {
  SoftAlignment found = without_gil([&] {
    Scorer scorer = speech.scorer(mixtures);
    return align_softly(hmms, pronunciations, scorer, speech.view(), options, {scale, smallest});
  });
  Occupancy& occupancy = found.occupancy;
  return py::make_tuple(to_array(std::move(occupancy.frames)), to_array(std::move(occupancy.distributions)),
                        to_array(std::move(occupancy.weights)),
                        to_array(std::move(occupancy.moves), {hmms.distributions(), kMoves}),
                        to_array(std::move(found.scores)));
}

Array<int32_t> fewest_frames(const Hmms& hmms, const Pronunciations& pronunciations, const Array<int32_t>& words,
                             const Array<int64_t>& word_starts, const Array<int32_t>& languages) {
  return to_array(without_gil([&] {
    const Span<const int64_t> starts = span(word_starts);
    require(starts.size == span(languages).size + 1 && is_partition(starts, span(words).size),
            "word_starts must cut the words into one range an utterance");
    std::vector<int32_t> frames;
    for (int64_t u = 0; u + 1 < starts.size; ++u) {
      const Graph graph(hmms, pronunciations, span(words).slice(starts[u], starts[u + 1]), span(languages)[u], {});
      frames.push_back(graph.shortest());
    }
    return frames;
  }));
}

}  // namespace

void bind_hmm(py::module_& module) {
  py::class_<Hmms>(module, "Hmms")
      .def(py::init([](const Tree& tree, const Array<float>& transitions) { return Hmms(tree, matrix(transitions)); }),
           "tree"_a, "transitions"_a);
  py::class_<Pronunciations>(module, "Pronunciations")
      .def(py::init([](const Array<int32_t>& word_starts, const Array<int32_t>& variant_starts,
                       const Array<int32_t>& phones, const Array<float>& log_probabilities) {
             return Pronunciations(span(word_starts), span(variant_starts), span(phones), span(log_probabilities));
           }),
           "word_starts"_a, "variant_starts"_a, "phones"_a, "log_probabilities"_a);
  py::class_<Transcribed>(module, "Utterances")
      .def(py::init<Array<float>, Array<int64_t>, Array<int32_t>, Array<int64_t>, Array<int32_t>>(), "features"_a,
           "frame_starts"_a, "words"_a, "word_starts"_a, "languages"_a);
  const AlignOptions usual;
  py::class_<AlignOptions>(module, "AlignOptions")
      .def(py::init([](float beam, float silence_probability, float graph_weight) {
             return AlignOptions{beam, {silence_probability, graph_weight}};
           }),
           py::kw_only(), "beam"_a = usual.beam, "silence_probability"_a = usual.graph.silence_probability,
           "graph_weight"_a = usual.graph.weight);
  module.def("fewest_frames", &fewest_frames, "hmms"_a, "pronunciations"_a, "words"_a, "word_starts"_a, "languages"_a);
  module.def("viterbi", &best_paths, "hmms"_a, "pronunciations"_a, "mixtures"_a, "utterances"_a, "options"_a);
  module.def("forward_backward", &all_paths, "hmms"_a, "pronunciations"_a, "mixtures"_a, "utterances"_a, "options"_a,
             "scale"_a = Softening().scale, "smallest"_a = Softening().smallest);
}

}  // namespace pyasr::python
