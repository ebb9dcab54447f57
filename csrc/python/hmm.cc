#include "decodable.h"
#include "pyasr/gmm/scorer.h"
#include "pyasr/hmm/aligner.h"
#include "pyasr/hmm/mutual_information.h"
#include "pyasr/hmm/turns.h"

namespace pyasr::python {
namespace {

// A shard's arrays, held so that the views stay valid.
struct Transcribed {
  Decodable decodable;
  Array<int64_t> frame_starts;
  Array<int32_t> words;
  Array<int64_t> word_starts;
  Array<int32_t> languages;

  Utterances view() const {
    return {matrix(decodable.frames), span(frame_starts), span(words), span(word_starts), span(languages)};
  }
};

py::tuple best_paths(const Hmms& hmms, const Pronunciations& pronunciations, const Transcribed& speech,
                     const AlignOptions& options) {
  Alignment found =
      without_gil([&] { return align(hmms, pronunciations, *speech.decodable.make_scorer(), speech.view(), options); });
  return py::make_tuple(to_table<int32_t>(std::move(found.tokens)), to_array(std::move(found.token_starts)),
                        to_array(std::move(found.scores)));
}

py::tuple all_paths(const Hmms& hmms, const Pronunciations& pronunciations, const Transcribed& speech,
                    const AlignOptions& options, float scale, float smallest) {
  SoftAlignment found = without_gil([&] {
    return align_softly(hmms, pronunciations, *speech.decodable.make_scorer(), speech.view(), options,
                        {scale, smallest});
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

// `work` gives a number, and fills a matrix of the shape of the scores.
template <class Work>
py::tuple value_and_matrix(const Array<float>& scores, const Work& work) {
  Array<float> filled({matrix(scores).rows, matrix(scores).cols});
  const Matrix<float> out = writable(filled);
  return py::make_tuple(without_gil([&] { return work(out); }), filled);
}

py::tuple information_of(const Array<float>& scores, const Array<int32_t>& aligned, const Array<float>& bigram,
                         int tolerance) {
  return value_and_matrix(scores, [&](Matrix<float> gradient) {
    return mutual_information(matrix(scores), span(aligned), matrix(bigram), tolerance, gradient);
  });
}

py::tuple turns_of(const Array<float>& scores, const Array<float>& changes) {
  return value_and_matrix(
      scores, [&](Matrix<float> posteriors) { return weigh_turns(matrix(scores), span(changes), posteriors); });
}

Decodable of_scores(const Array<float>& scores) {
  const auto distributions = static_cast<int32_t>(matrix(scores).cols);
  return {scores, [distributions] { return std::make_unique<TableScorer>(distributions); }};
}

Decodable of_gaussians(const Mixtures& mixtures, const Array<float>& features) {
  return {features, [&mixtures] { return std::make_unique<GaussianScorer>(mixtures); }};
}

Decodable of_classes(const Array<int32_t>& classes, const Array<float>& scores) {
  return {scores, [own = std::vector(span(classes).begin(), span(classes).end()), columns = matrix(scores).cols] {
            return std::make_unique<ClassScorer>(own, columns);
          }};
}

// `terms` must outlive it.
Decodable of_sum(const py::tuple& terms) {
  std::vector<std::pair<float, const Decodable*>> weighted;
  py::list frames;
  for (const auto& term : terms) {
    weighted.push_back(term.cast<std::pair<float, const Decodable*>>());
    frames.append(weighted.back().second->frames);
  }
  return {py::module_::import("numpy").attr("hstack")(frames).cast<Array<float>>(), [weighted] {
            std::vector<SumScorer::Term> scorers;
            scorers.reserve(weighted.size());
            for (const auto& [weight, term] : weighted) scorers.push_back({weight, term->make_scorer()});
            return std::make_unique<SumScorer>(std::move(scorers));
          }};
}

}  // namespace

void bind_hmm(py::module_& module) {
  py::class_<Decodable>(module, "Decodable")
      .def_static("of_scores", &of_scores, "scores"_a)
      .def_static("of_gaussians", &of_gaussians, "mixtures"_a, "features"_a, py::keep_alive<0, 1>())
      .def_static("of_classes", &of_classes, "classes"_a, "scores"_a)
      .def_static("of_sum", &of_sum, "terms"_a, py::keep_alive<0, 1>());
  module.def("mutual_information", &information_of, "scores"_a, "aligned"_a, "bigram"_a, "tolerance"_a);
  module.def("weigh_turns", &turns_of, "scores"_a, "changes"_a);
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
      .def(py::init<Decodable, Array<int64_t>, Array<int32_t>, Array<int64_t>, Array<int32_t>>(), "decodable"_a,
           "frame_starts"_a, "words"_a, "word_starts"_a, "languages"_a, py::keep_alive<1, 2>());
  const AlignOptions usual;
  py::class_<AlignOptions>(module, "AlignOptions")
      .def(py::init([](float beam, float silence_probability, float graph_weight) {
             return AlignOptions{beam, {silence_probability, graph_weight}};
           }),
           py::kw_only(), "beam"_a = usual.beam, "silence_probability"_a = usual.graph.silence_probability,
           "graph_weight"_a = usual.graph.weight);
  module.def("fewest_frames", &fewest_frames, "hmms"_a, "pronunciations"_a, "words"_a, "word_starts"_a, "languages"_a);
  module.def("viterbi", &best_paths, "hmms"_a, "pronunciations"_a, "utterances"_a, "options"_a);
  module.def("forward_backward", &all_paths, "hmms"_a, "pronunciations"_a, "utterances"_a, "options"_a,
             "scale"_a = Softening().scale, "smallest"_a = Softening().smallest);
}

}  // namespace pyasr::python
